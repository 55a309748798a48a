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
  [/(?<=[Tt]he operand) at \/operands\/\d+(?![\d/])/g, ''],
  [/\b([Tt]he) body\b/g, '$1 input'],
];

const QUOTED = /("(?:[^"\\]|\\.)*")/;
/** `name=value`, or a name that the user is told to set. */
const MENTION = /\??\b(\w+)=(\w(?:[\w,-]*\w)?)|(?<=\b[Ss]et (?:\w+, )?)\w+/g;

/**
 * `keys` are the names that have a flag. Quoted text may be the user's own, such as a column's name, so it stays as
 * it is unless it is `subject`, the option that the message is about.
 */
export function inFlags(message: string, keys: readonly string[], subject?: string): string {
  const flag = (key: string): string => `--${flagName(key)}`;
  const mention = (whole: string, key = whole, value = 'true'): string =>
    keys.includes(key) ? (value === 'true' ? flag(key) : `${flag(key)} ${value}`) : whole;
  const reword = (piece: string, i: number): string => {
    if (i % 2 === 1)
      return subject && keys.includes(subject) && piece === `"${subject}"` ? flag(subject) : piece;
    return PHRASES.reduce(
      (text, [phrase, words]) => text.replace(phrase, words),
      piece.replace(MENTION, mention),
    );
  };
  return message.split(QUOTED).map(reword).join('');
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
