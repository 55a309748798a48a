/** The Lua that changes a job's keys, each script as one step. All take the four keys of `Records`. */

/** Stored with each job. A change that an older Facetry would misread needs a new number, and a reader for the old. */
export const FORMAT_VERSION = 1;

/** Times come from Redis, so that the clocks of other machines need not agree. */
const PRELUDE = `
  local record, input, steps, result = unpack(KEYS)
  local time = redis.call('TIME')
  local now = time[1] .. string.format('%03d', time[2] / 1000)`;

/** Nothing is written for a job that has ended or gone, so a late worker can neither change nor revive it. */
const UNFINISHED = `${PRELUDE}
  local version, status = unpack(redis.call('HMGET', record, 'version', 'status'))
  if version ~= '${FORMAT_VERSION}' or (status ~= 'accepted' and status ~= 'running') then return nil end
  local function expireWithRecord(key) redis.call('PEXPIRE', key, redis.call('PTTL', record)) end`;

export const SCRIPTS = {
  /** (lifetime, ttl, request) gives the time. */
  createJob: `${PRELUDE}
    redis.call('HSET', record, 'version', ${FORMAT_VERSION}, 'status', 'accepted', 'progress', 0, 'created', now,
      'ttlMs', ARGV[2], 'request', ARGV[3])
    redis.call('PEXPIRE', record, ARGV[1])
    return now`,

  /** (lifetime) */
  prolongJob: `${UNFINISHED}
    for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, ARGV[1]) end
    return 1`,

  /** (input or result, field, value, ...) */
  storeFields: `${UNFINISHED}
    local key = ARGV[1] == 'result' and result or input
    redis.call('HSET', key, unpack(ARGV, 2))
    expireWithRecord(key)
    return 1`,

  /** (counter) gives the tries so far, the time, and the record's created, started and request. */
  beginTry: `${UNFINISHED}
    local tries = redis.call('HINCRBY', input, ARGV[1], 1)
    expireWithRecord(input)
    if status == 'accepted' then redis.call('HSET', record, 'status', 'running', 'started', now) end
    return { tries, now, unpack(redis.call('HMGET', record, 'created', 'started', 'request')) }`,

  /** (counter) */
  pardonTry: `${UNFINISHED}
    return redis.call('HINCRBY', input, ARGV[1], -1)`,

  /** (percent) */
  reportProgress: `${UNFINISHED}
    if tonumber(ARGV[1]) > tonumber(redis.call('HGET', record, 'progress')) then
      redis.call('HSET', record, 'progress', ARGV[1])
    end
    return 1`,

  /** (step as JSON) */
  noteStep: `${UNFINISHED}
    redis.call('RPUSH', steps, now .. ' ' .. ARGV[1])
    expireWithRecord(steps)
    return 1`,

  /** (status, field, value, ...). A Redis that is full runs a script only if its first write frees memory. */
  finishJob: `${UNFINISHED}
    redis.call('UNLINK', input, steps)
    if ARGV[1] == 'failed' then redis.call('UNLINK', result) end
    redis.call('HSET', record, 'finished', now, 'status', unpack(ARGV))
    local ttl = redis.call('HGET', record, 'ttlMs')
    redis.call('PEXPIRE', record, ttl)
    redis.call('PEXPIRE', result, ttl)
    return 1`,
};
