/** Joins the parts: every edit makes new choices, which are run and shown at once. */
import { formatsOf, type Plan, plan } from './api/applies.js';
import type { Client, Result } from './api/client.js';
import { curlOf } from './api/curl.js';
import { remediesIn } from './api/remedies.js';
import { type Call, including } from './api/request.js';
import type { Operation, Spec } from './api/spec.js';
import { type Choices, carriedTo, inputAt, takesClicks, withData, without, withSite } from './choices.js';
import { byId, h } from './dom.js';
import { Activity } from './panels/activity.js';
import { compare } from './panels/compare.js';
import { copy, download, preview } from './panels/export.js';
import { keyDialog } from './panels/key.js';
import { Sidebar } from './panels/sidebar.js';
import { onDrop } from './panels/slots.js';
import { openTab } from './panels/tabs.js';
import { timelineOf } from './panels/timeline.js';
import { SAMPLES } from './samples/catalogue.js';
import { servedInput } from './samples/inputs.js';
import { presenterOf } from './scenes/catalogue.js';
import { Stage } from './views/stage.js';
import { counted, duration } from './words.js';

const GEOJSON_IF_PLANAR = 'application/geo+json, application/json;q=0.5';

/** Options that leave the picture where it was. */
const SAME_GROUND =
  /^(method|include|exclude|op|metric|farthest|partition.*|merge|kernel|funnelMerge|workers|timeoutMs|tolerance)$/;

export class Playground {
  private choices: Choices;
  private readonly activity: Activity;
  private readonly sidebar: Sidebar;
  private readonly stage = new Stage((point) => this.addSite(point));
  private readonly format = byId<HTMLSelectElement>('format');
  /** Whether the stage shows other data than the choices hold, so that its camera is of no use. */
  private isNewGround = true;
  /** For choices that a click made, those before it. */
  private readonly beforeClick = new WeakMap<Choices, Choices>();

  constructor(
    private readonly client: Client,
    private readonly spec: Spec,
  ) {
    this.choices = { operation: spec.operations[0], inputs: {}, options: {}, sample: '' };
    const askForKey = keyDialog(client, () => this.activity.retry());
    this.activity = new Activity(
      ({ code, pointer, message }) => {
        this.sidebar.blame(pointer, message);
        byId('problem')
          .querySelector('p')
          ?.append(...this.remedies(message));
        if (code === 'unauthorized') askForKey();
      },
      (pointer) => inputAt(this.choices, pointer)?.name,
    );
    this.sidebar = new Sidebar(spec, {
      operation: (operation) => this.switchTo(operation),
      sample: (id) => this.loadSample(this.choices.operation, id),
      generate: (options) =>
        this.change(async (signal) =>
          withData(this.choices, 'points', [await servedInput(client, options, signal)]),
        ),
      addFiles: (key, files) => this.addFiles(key, files),
      remove: (key, input) =>
        this.change(() => without(this.choices, key, input), input.cloud?.dimension === 2),
      option: (name, text) => this.setOption(name, text),
    });
    onDrop(document.body, (files) =>
      this.addFiles(this.missing()[0] ?? this.choices.operation.slots[0].key, files),
    );
    byId('run').onclick = () => (this.activity.isBusy ? this.activity.cancel() : this.runAgain());
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.activity.cancel());
    byId('compare-run').onclick = () => this.compareMethods();
    byId('download').onclick = () => this.download();
    byId('undo').onclick = () => this.change(() => this.beforeClick.get(this.choices) ?? this.choices, true);
    byId('copy').onclick = () => this.copyCurl();
    this.format.onchange = () => this.showCurl();
  }

  /** Opens what an address such as `#voronoi/cities` names. */
  open(hash: string): void {
    const [id, sample] = hash.slice(1).split('/');
    const named = (sought: string): Operation | undefined =>
      this.spec.operations.find((operation) => operation.id === sought);
    this.loadSample(named(id) ?? named('voronoi') ?? this.spec.operations[0], sample);
  }

  private get plan(): Plan {
    const { operation, inputs, options } = this.choices;
    return plan(operation, inputs, options);
  }

  /** The call, in the format chosen for download. */
  private get exported(): Call {
    const { call } = this.plan;
    return {
      ...call,
      options: { ...call.options, ...(this.format.value !== 'json' && { format: this.format.value }) },
    };
  }

  private switchTo(operation: Operation): void {
    const carried = carriedTo(operation, this.choices);
    if (carried) this.change(() => carried);
    else this.loadSample(operation);
  }

  private loadSample(operation: Operation, id?: string): void {
    const samples = SAMPLES[operation.id] ?? [];
    const sample = samples.find((each) => each.id === id) ?? samples.at(0);
    this.choices = { operation, inputs: {}, options: sample?.options ?? {}, sample: sample?.id ?? '' };
    this.refresh();
    this.change(async (signal) => ({
      ...this.choices,
      inputs: (await sample?.load(this.client, signal)) ?? {},
    }));
  }

  private runAgain(): void {
    const { operation, inputs, sample } = this.choices;
    // A sample may have been cancelled on its way.
    if (sample && Object.keys(inputs).length === 0) this.loadSample(operation, sample);
    else this.change(() => this.choices, true);
  }

  private setOption(name: string, text: string): void {
    this.change(
      () => ({ ...this.choices, options: { ...this.choices.options, [name]: text } }),
      SAME_GROUND.test(name),
    );
  }

  private remedies(message: string): HTMLElement[] {
    return remediesIn(message, this.plan).map(([name, text]) =>
      h(
        'button',
        { type: 'button', className: 'remedy', onclick: () => this.setOption(name, text) },
        `Set ${name}=${text}`,
      ),
    );
  }

  private addFiles(key: string, files: File[]): void {
    this.change(() =>
      withData(
        this.choices,
        key,
        files.map((file) => ({ name: file.name, content: file })),
      ),
    );
  }

  private addSite(point: number[]): void {
    const isOffMap =
      this.plan.call.options.surface === 'sphere' && (Math.abs(point[0]) > 180 || Math.abs(point[1]) > 90);
    if (!takesClicks(this.choices) || isOffMap || this.isNewGround) return;
    const next = withSite(this.choices, point);
    this.beforeClick.set(next, this.choices);
    this.change(() => next, true);
  }

  private change(edit: (signal: AbortSignal) => Choices | Promise<Choices>, sameGround = false): void {
    this.isNewGround ||= !sameGround;
    let isEdited = false;
    void this.activity.start('Running', async (signal) => {
      // A retry must not edit twice. An edit that needs no wait takes effect at once, so that the next builds on it.
      const edited = isEdited ? this.choices : edit(signal);
      const choices = edited instanceof Promise ? await edited : edited;
      signal.throwIfAborted();
      isEdited = true;
      this.choices = choices;
      this.refresh();
      await this.run(signal);
    });
  }

  private refresh(): void {
    const { choices, plan: planned, format } = this;
    const { operation, sample } = choices;
    this.sidebar.update(choices, planned);
    history.replaceState(null, '', `#${operation.id}${sample && `/${sample}`}`);
    byId('views').classList.toggle('adding', takesClicks(choices));
    byId('undo').hidden = !this.beforeClick.has(choices);
    const formats = formatsOf(operation, planned.dimension);
    const chosen = format.value;
    format.replaceChildren(...formats.map((name) => new Option(name, name, false, name === chosen)));
    for (const id of ['compare-run', 'download', 'copy'])
      byId<HTMLButtonElement>(id).disabled = this.missing().length > 0;
    this.showCurl();
  }

  private missing(): string[] {
    const { operation, inputs } = this.choices;
    return operation.slots
      .filter(({ key, required }) => required && !inputs[key]?.length)
      .map(({ key }) => key);
  }

  private async run(signal: AbortSignal): Promise<void> {
    const { client, choices } = this;
    byId('compare').replaceChildren(
      h(
        'p',
        { className: 'hint' },
        'Compare methods runs this input by each method, on one worker and on all.',
      ),
    );
    // The comparison was of the last input, and an empty panel must not hide the new timeline.
    if (!byId('compare').hidden) openTab('timeline');
    byId('result').classList.add('stale');
    const notes: string[] = [];
    const [missing] = this.missing();
    if (missing) {
      const canClick = missing === 'points';
      const title = `Drop a file of ${missing}, or pick a sample`;
      await this.stage.show(
        {
          scene: canClick
            ? { kind: 'plane', layers: [], bounds: [0, 0, 16, 9] }
            : { kind: 'summary', title, fVector: [] },
          dimension: 2,
          facts: [],
        },
        !this.isNewGround,
        notes,
      );
      this.showResult(null, '', canClick ? ['Click to add sites, drop a file, or pick a sample.'] : []);
      return;
    }
    const presenter = presenterOf(choices.operation.id);
    const { call } = this.plan;
    const traced = { ...call, options: including(call.options, 'trace') };
    const text = await (
      await client.post(traced, signal, presenter.wantsGeoJson?.(call) ? GEOJSON_IF_PLANAR : undefined)
    ).text();
    const result: Result = JSON.parse(text);
    this.activity.say('Drawing…');
    const picture = await presenter.picture(result as never, { client, call, signal, notes });
    signal.throwIfAborted();
    await this.stage.show(picture, !this.isNewGround, notes, signal);
    const [first] = Object.values(call.inputs)[0];
    if (!call.options.dimension && !call.options.columns) first.dimension = picture.dimension;
    this.refresh();
    this.showResult(result, text, notes);
    if (!picture.later) return;
    const detailed = await picture.later();
    signal.throwIfAborted();
    await this.stage.show(detailed, true, notes, signal);
    this.showResult(result, text, [...new Set(notes)]);
  }

  private showResult(result: Result | null, text: string, notes: string[]): void {
    this.isNewGround = false;
    byId('result').classList.remove('stale');
    const warnings =
      result?.warnings.map(({ message }) =>
        h('li', { className: 'warning' }, message, ...this.remedies(message)),
      ) ?? [];
    byId('notes').replaceChildren(...warnings, ...notes.map((note) => h('li', {}, note)));
    byId('timeline').replaceChildren(...(result ? timelineOf(result) : []));
    byId('response').textContent = preview(text);
    this.activity.say(
      result
        ? `${result.method} · ${duration(result.timing.totalMs)} · ${counted(result.timing.workers, 'worker')}`
        : 'Waiting for data',
    );
  }

  private compareMethods(): void {
    const { operation, inputs, options } = this.choices;
    const methods = this.plan.offers.find(({ option }) => option.name === 'method')?.values ?? [''];
    const calls = methods.map((method) => plan(operation, inputs, { ...options, method }).call);
    openTab('compare');
    void this.activity.start('Comparing', async (signal) => {
      await compare(byId('compare'), this.client, calls, signal);
      this.activity.say(`Compared ${counted(calls.length, 'method')}`);
    });
  }

  private download(): void {
    const call = { ...this.exported, options: { ...this.exported.options, format: this.format.value } };
    void this.activity.start('Downloading', async (signal) => {
      const warnings = await download(this.client, call, this.choices.operation.id, signal);
      this.activity.say(warnings ? `Downloaded, with warnings: ${warnings}` : 'Downloaded');
    });
  }

  private curl(): string {
    return curlOf(this.exported, this.client.base, this.client.key !== '');
  }

  private showCurl(): void {
    byId('curl').textContent = this.missing().length > 0 ? '' : preview(this.curl());
  }

  private copyCurl(): void {
    openTab('curl');
    const hasFiles = Object.values(this.plan.call.inputs)
      .flat()
      .some(({ content }) => typeof content !== 'string');
    const needs = [
      hasFiles && 'Run it beside your files.',
      this.client.key && 'Set FACETRY_API_KEY first.',
    ].filter(Boolean);
    copy(this.curl()).then(
      () => this.activity.say(['Copied.', ...needs].join(' ')),
      (error: unknown) => this.activity.fail(error),
    );
  }
}
