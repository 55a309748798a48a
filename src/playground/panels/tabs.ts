/** The panels under the stage. The browser's radio buttons give them their keyboard handling. */
import { byId } from '../dom.js';

export function openTab(name: string): void {
  for (const radio of byId('tabs').querySelectorAll('input')) {
    radio.checked = radio.value === name;
    byId(radio.value).hidden = !radio.checked;
  }
}

export function setUpTabs(): void {
  byId('tabs').onchange = ({ target }) => openTab((target as HTMLInputElement).value);
}
