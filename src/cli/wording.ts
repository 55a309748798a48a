/** The service's messages in the command line's terms: `invalid=skip` is `--invalid skip` here. */
import { Problem } from '../base/problem.js';
import { flagName } from './flags.js';

const PHRASES: [RegExp, string][] = [
  [/timeoutMs and the server's --timeout-ms/g, '--timeout-ms'],
  [/, or raise the server's --max-body-bytes|, so that it fits --max-body-bytes/g, ''],
  [/the limit on a body/g, '2 GiB'],
  [/the server's (?=--)/g, ''],
  [/give (the|that) charset in Content-Type/g, 'set --charset'],
  [/send a FeatureCollection as the whole body/g, 'give a FeatureCollection as the only file'],
  [/\b([Tt]he) body\b/g, '$1 input'],
];

/** A quoted text, which may be the user's own; `name=value`; or a name that the user is told to set. */
const MENTION = /"(?:[^"\\]|\\.)*"|\??\b(\w+)=(\w(?:[\w,-]*\w)?)|(?<=\b[Ss]et (?:\w+, )?)\w+/g;

/**
 * `keys` are the names that have a flag. A quoted one is a flag only if it is `subject`, the option that the message
 * is about, since a column or a property may have the same name.
 */
export function inFlags(message: string, keys: readonly string[], subject?: string): string {
  const flag = (key: string): string => `--${flagName(key)}`;
  const text = message.replace(MENTION, (whole, key?: string, value?: string) => {
    if (key) return keys.includes(key) ? (value === 'true' ? flag(key) : `${flag(key)} ${value}`) : whole;
    const name = whole === `"${subject}"` ? (subject as string) : whole;
    return keys.includes(name) ? flag(name) : whole;
  });
  return PHRASES.reduce((result, [phrase, words]) => result.replace(phrase, words), text);
}

/** A problem that is the user's to mend, reworded. Any other error is given back as it is. */
export function reworded(error: unknown, keys: readonly string[]): unknown {
  if (!(error instanceof Problem) || error.code === 'internal') return error;
  return new Problem(
    error.code,
    inFlags(error.detail, keys, error.place.pointer?.split('/')[1]),
    error.place,
  );
}
