/** Takes a result out of the page: as a download, or as the curl command that gives it. */
import { formatsOf, type Plan } from '../api/applies.js';
import type { Client } from '../api/client.js';
import { curlOf } from '../api/curl.js';
import { type Call, hasFiles } from '../api/request.js';
import type { Operation } from '../api/spec.js';
import { byId, h } from '../dom.js';
import { preview } from '../words.js';
import type { Activity } from './activity.js';
import { openTab } from './tabs.js';

/** How long the browser has to start saving a download. */
const SAVE_MS = 60_000;

async function copy(text: string): Promise<void> {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // A page on plain HTTP has no clipboard API unless it is on this machine.
  document.addEventListener(
    'copy',
    (event) => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    },
    { once: true },
  );
  if (!document.execCommand('copy')) throw new Error('The browser would not copy.');
}

export class Exporter {
  private readonly format = byId<HTMLSelectElement>('format');

  constructor(
    private readonly client: Client,
    private readonly activity: Activity,
  ) {}

  /** Offers a plan's result, which `isReady` once all the data that it needs is there. */
  update(operation: Operation, { call, dimension }: Plan, isReady: boolean): void {
    const { format } = this;
    const chosen = format.value;
    format.replaceChildren(
      ...formatsOf(operation, dimension).map((name) => new Option(name, name, false, name === chosen)),
    );
    const showCurl = (): void => {
      byId('curl').textContent = isReady ? preview(this.curl(call)) : '';
    };
    format.onchange = showCurl;
    showCurl();
    const actions = { download: () => this.download(call, operation.id), copy: () => this.copyCurl(call) };
    for (const [id, onclick] of Object.entries(actions))
      Object.assign(byId(id), { onclick, disabled: !isReady });
  }

  private inFormat(call: Call): Call {
    return { ...call, options: { ...call.options, format: this.format.value } };
  }

  private curl(call: Call): string {
    const { base, key } = this.client;
    return curlOf(this.format.value === 'json' ? call : this.inFormat(call), base, key !== '');
  }

  private download(call: Call, name: string): void {
    const asked = this.inFormat(call);
    void this.activity.start('Downloading', async (signal) => {
      const response = await this.client.post(asked, signal, '*/*');
      const href = URL.createObjectURL(await response.blob());
      h('a', { href, download: `${name}.${asked.options.format}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), SAVE_MS);
      const warnings = response.headers.get('facetry-warnings');
      this.activity.say(warnings ? `Downloaded, with warnings: ${warnings}` : 'Downloaded');
    });
  }

  private copyCurl(call: Call): void {
    openTab('curl');
    const words = [
      'Copied.',
      hasFiles(call.inputs) && 'Run it beside your files.',
      this.client.key && 'Set FACETRY_API_KEY first.',
    ];
    copy(this.curl(call)).then(
      () => this.activity.say(words.filter(Boolean).join(' ')),
      (error: unknown) => this.activity.fail(error),
    );
  }
}
