/** A call as a command for a POSIX shell. */
import { type Call, partsOf, routeOf, sizeOf } from './request.js';

/** Longer data goes to standard input, since a system limits the length of an argument. */
const INLINE_BYTES = 2000;
const LINE_WIDTH = 100;

function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** Inside double quotes curl takes commas and semicolons as part of the name. A bare `-` would be standard input. */
function fileName(name: string): string {
  return `"${name === '-' ? './-' : name.replace(/["\\]/g, '\\$&')}"`;
}

/** A terminal in line mode drops what follows a few thousand characters. Outside strings, JSON may break anywhere. */
function inLines(json: string): string {
  let lineStart = 0;
  return json.replace(/"(?:[^"\\]|\\.)*"|,(?=[[{])/g, (match, at: number) => {
    if (match !== ',' || at - lineStart < LINE_WIDTH) return match;
    lineStart = at;
    return ',\n';
  });
}

/** Files go by name, so the command runs in their folder. The key is read from the environment and never copied. */
export function curlOf(call: Call, base: string, hasKey: boolean): string {
  const { inputs, options, isWhole } = call;
  const curl = (route: string): string =>
    `curl -sS ${quote(new URL(route, base).href)}${hasKey ? ' -H "Authorization: Bearer $FACETRY_API_KEY"' : ''}`;
  const parts = partsOf(inputs);
  const [piped] = parts
    .map(([, input]) => input)
    .filter((input) => typeof input.content === 'string' && (input.route || sizeOf(input) > INLINE_BYTES))
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  const fields = parts.map(([key, input]) => {
    if (isWhole) return `--data-binary ${quote(`@./${input.name}`)}`;
    if (input === piped) return `-F ${quote(`${key}=@-`)}`;
    if (typeof input.content === 'string')
      return `--form-string ${quote(`${key}=${inLines(input.content)}`)}`;
    return `-F ${quote(`${key}=@${fileName(input.name)}`)}`;
  });
  const { format = 'json' } = options;
  const output = format === 'json' ? [] : [`-o ${quote(`result.${format}`)}`];
  const command = [curl(routeOf(call)), ...output, ...fields].join(' \\\n  ');
  if (!piped) return command;
  if (piped.route) return `${curl(piped.route)} |\n${command}`;
  return `${command} <<'JSON'\n${inLines(String(piped.content))}\nJSON`;
}
