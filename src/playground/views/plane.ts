/**
 * Pan and zoom that do not depend on the size of the scene. A move only transforms the last finished sheet, with
 * the first overview behind it, while a new sheet is painted a few milliseconds a frame.
 */

import { boundsOf } from '../cloud.js';
import { h } from '../dom.js';
import type { DotLayer, PlaneScene, ShapeLayer } from '../scenes/scene.js';
import { Camera } from './camera.js';
import { listen } from './gestures.js';
import { paint, penFor, trace } from './paint.js';
import type { Tell, View } from './view.js';

const SLICE_MS = 10;
/** A scene that takes several frames is repainted only once the view has rested this long. */
const REST_MS = 90;
/** Beyond this a canvas's float32 misplaces the far ends of edges. */
const MOST_ZOOM = 1e5;
const LEAST_ZOOM = 1 / 8;
const PICK_PIXELS = 8;

interface Sheet {
  canvas: HTMLCanvasElement;
  camera?: Camera;
}

function extentOf({ bounds, layers }: PlaneScene): number[] {
  if (bounds) return bounds;
  const corners = layers.flatMap((layer) => {
    const box = boundsOf('dots' in layer ? layer.dots.coordinates : layer.shapes.xy, 2);
    return box[0] <= box[2] ? box : [];
  });
  return corners.length > 0 ? boundsOf(corners, 2) : [0, 0, 1, 1];
}

export class PlaneView implements View {
  readonly element = h('div', {
    className: 'view plane',
    tabIndex: 0,
    role: 'application',
    ariaLabel: 'The result. Arrows pan, plus and minus zoom, 0 fits, and Enter adds a site at the middle.',
  });
  private readonly overview: Sheet = { canvas: h('canvas') };
  private front: Sheet = { canvas: h('canvas') };
  private back: Sheet = { canvas: h('canvas') };
  private readonly marker = h('canvas', { className: 'marker' });
  private scene: PlaneScene = { kind: 'plane', layers: [] };
  private extent = [0, 0, 1, 1];
  private camera = new Camera(0, 0, 1, 1, 1);
  private isFitted = true;
  private job: { steps: Generator<void>; slices: number } | null = null;
  private isSlow = false;
  private movedAt = 0;
  private frame = 0;

  constructor(
    private readonly tell: Tell,
    onClick: (point: number[]) => void,
  ) {
    this.element.append(this.overview.canvas, this.front.canvas, this.back.canvas, this.marker);
    listen(this.element, {
      pan: (right, down) => this.move(this.camera.panned(right, down)),
      zoom: (factor, left, top) => this.zoom(factor, left, top),
      hover: (left, top) => this.hover(left, top),
      click: (left, top) => {
        this.hover(left, top);
        // To about a tenth of a pixel, so that the numbers are short.
        const decimals = Math.ceil(Math.log10(this.camera.scale)) + 1;
        onClick(
          this.camera
            .pointAt(left, top)
            .map((value) => (decimals > 100 ? value : Number(value.toFixed(Math.max(0, decimals))))),
        );
      },
    });
    this.element.addEventListener(
      'pointerleave',
      ({ pointerType }) => pointerType === 'touch' || this.unmark(),
    );
    this.element.addEventListener('blur', () => this.unmark());
    new ResizeObserver(() => this.resize()).observe(this.element);
  }

  /** The element must be laid out. */
  show(scene: PlaneScene, keepCamera: boolean): void {
    const before = this.extent;
    this.scene = scene;
    this.extent = extentOf(scene);
    this.overview.camera = undefined;
    this.isSlow = false;
    if (keepCamera) {
      const staysFitted = this.isFitted && String(before) === String(this.extent);
      this.move(this.camera);
      this.isFitted = staysFitted;
    } else {
      this.front.camera = undefined;
      this.fit();
    }
  }

  fit(): void {
    this.move(this.fitted());
    this.isFitted = true;
  }

  zoom(factor: number, left = this.camera.width / 2, top = this.camera.height / 2): void {
    const ratio = this.camera.scale / this.fitted().scale;
    if (factor < 1 ? ratio > LEAST_ZOOM : ratio < MOST_ZOOM) this.move(this.camera.zoomed(factor, left, top));
  }

  private fitted(): Camera {
    return Camera.fitting(this.extent, this.element.clientWidth || 1, this.element.clientHeight || 1);
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height || (width === this.camera.width && height === this.camera.height)) return;
    if (this.isFitted) this.fit();
    else this.move(new Camera(this.camera.x, this.camera.y, this.camera.scale, width, height));
  }

  private move(camera: Camera): void {
    this.camera = camera;
    this.isFitted = false;
    this.job = null;
    this.movedAt = performance.now();
    this.element.ariaBusy = 'true';
    this.unmark();
    this.frame ||= requestAnimationFrame(() => this.tick());
  }

  private tick(): void {
    const start = performance.now();
    const waits = this.isSlow && start - this.movedAt < REST_MS;
    const done = !waits && this.paintUntil(start + SLICE_MS);
    this.place(this.overview, true);
    this.place(this.front, true);
    this.place(this.back, false);
    this.element.ariaBusy = String(!done);
    this.frame = done ? 0 : requestAnimationFrame(() => this.tick());
  }

  /** Whether the sheet is finished. */
  private paintUntil(deadline: number): boolean {
    const { camera, back, overview } = this;
    this.job ??= { steps: paint(back.canvas, camera, this.scene), slices: 0 };
    this.isSlow = this.job.slices++ > 0;
    while (!this.job.steps.next().done) {
      if (performance.now() < deadline) continue;
      this.isSlow = true;
      return false;
    }
    this.job = null;
    [this.front, this.back] = [{ canvas: back.canvas, camera }, this.front];
    if (this.isFitted || !overview.camera) {
      penFor(overview.canvas, camera).drawImage(back.canvas, 0, 0, camera.width, camera.height);
      overview.camera = camera;
    }
    return true;
  }

  private place({ canvas, camera: then }: Sheet, shown: boolean): void {
    const { camera } = this;
    const ratio = then ? camera.scale / then.scale : Infinity;
    const covered = canvas === this.overview.canvas && this.front.camera === camera;
    canvas.hidden = !shown || covered || ratio > 200;
    if (!then || canvas.hidden) return;
    const [x, y] = then.pointAt(0, 0);
    canvas.style.width = `${then.width}px`;
    canvas.style.transform = `translate(${camera.left(x)}px, ${camera.top(y)}px) scale(${ratio})`;
  }

  private unmark(): void {
    this.marker.hidden = true;
    this.tell();
  }

  /** A plain pass: 100,000 boxes take under a millisecond. */
  private pick(layer: ShapeLayer | DotLayer, [x, y]: number[]): number {
    if ('shapes' in layer) {
      for (let shape = 0; shape < layer.shapes.count; shape++)
        if (layer.shapes.contains(shape, x, y)) return shape;
      return -1;
    }
    const { coordinates } = layer.dots;
    let best = -1;
    let least = PICK_PIXELS ** 2;
    for (let at = 0; at < coordinates.length; at += 2) {
      const distance =
        ((coordinates[at] - x) * this.camera.scale) ** 2 +
        ((coordinates[at + 1] - y) * this.camera.scale) ** 2;
      if (distance < least) [best, least] = [at / 2, distance];
    }
    return best;
  }

  private hover(left: number, top: number): void {
    const { camera } = this;
    for (const layer of this.scene.layers.toReversed()) {
      const index = layer.describe ? this.pick(layer, camera.pointAt(left, top)) : -1;
      if (index < 0) continue;
      const pen = penFor(this.marker, camera);
      if ('shapes' in layer) trace(pen, camera, layer.shapes, index, true);
      else
        pen.arc(
          camera.left(layer.dots.coordinates[2 * index]),
          camera.top(layer.dots.coordinates[2 * index + 1]),
          PICK_PIXELS,
          0,
          2 * Math.PI,
        );
      Object.assign(pen, { fillStyle: '#ffffff30', strokeStyle: '#fff', lineWidth: 2 });
      pen.fill('evenodd');
      pen.stroke();
      this.marker.hidden = false;
      this.tell(layer.describe?.(index), left, top);
      return;
    }
    this.unmark();
  }
}
