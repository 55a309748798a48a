/** The settings that a message suggests, such as `surface=sphere`, so that the page can offer each as a button. */
import type { Plan } from './applies.js';

/** Quoted text may be the user's own. */
const SETTING = /"(?:[^"\\]|\\.)*"|\b(\w+)=(\w[\w-]*)/g;

/** Only those that are on offer, and would change something. */
export function remediesIn(message: string, { offers, call }: Plan): [name: string, text: string][] {
  const found = new Map<string, [string, string]>();
  for (const [whole, name, text] of message.matchAll(SETTING)) {
    const offer = offers.find(({ option }) => option.name === name);
    if (!offer || offer.option.schema.items || call.options[name] === text) continue;
    if (offer.values?.includes(text) ?? /^\d+$/.test(text)) found.set(whole, [name, text]);
  }
  return [...found.values()];
}
