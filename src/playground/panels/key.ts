import type { Client } from '../api/client.js';
import { byId } from '../dom.js';

/** Sets up the dialog that takes an API key, and gives the function that opens it. */
export function keyDialog(client: Client, onKey: () => void): () => void {
  const dialog = byId<HTMLDialogElement>('key-dialog');
  const input = byId<HTMLInputElement>('key');
  const open = (refused: boolean): void => {
    byId('key-open').hidden = false;
    byId('key-refused').hidden = !refused;
    if (!dialog.open) dialog.showModal();
    input.select();
  };
  byId('key-open').onclick = () => open(false);
  byId('key-close').onclick = () => dialog.close();
  byId('key-form').onsubmit = (event) => {
    event.preventDefault();
    client.key = input.value.trim();
    dialog.close();
    onKey();
  };
  return () => open(client.key !== '');
}
