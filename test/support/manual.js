/** The pages of the manual, and the examples in them. */
import { readdirSync, readFileSync } from 'node:fs';

export const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const BLOCK = /^(<!-- not run: .+ -->\n+)?```(\w*)\n([\s\S]*?)^```$/gm;

/** A page's fenced blocks. `follows` says whether one comes straight after the last, or after "The first gives:". */
export function blocksOf(page) {
  const text = readFileSync(page, 'utf8');
  let end = 0;
  return [...text.matchAll(BLOCK)].map(({ 0: whole, 1: excuse, 2: language, 3: code, index }) => {
    const follows = /^\s*(The first gives:\s*)?$/.test(text.slice(end, index));
    end = index + whole.length;
    return {
      language,
      code,
      follows,
      isExcused: excuse !== undefined,
      line: text.slice(0, index).split('\n').length,
    };
  });
}

export function proseOf(page) {
  return readFileSync(page, 'utf8').replace(BLOCK, '');
}
