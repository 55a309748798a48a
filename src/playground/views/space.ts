/** An orbiting view. It is loaded on demand, with three.js, and renders only when something has changed. */
import {
  DirectionalLight,
  HemisphereLight,
  PerspectiveCamera,
  Raycaster,
  Scene,
  Vector2,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { h } from '../dom.js';
import type { Describe, SpaceScene } from '../scenes/scene.js';
import { ARROWS, placeOf } from './gestures.js';
import { dispose, EYE, type Model, modelOf } from './model.js';
import type { Tell, View } from './view.js';

const FIELD_DEGREES = 28;
const KEY_TURN = Math.PI / 18;
/** A ray is tested against every triangle, so it waits for the pointer to rest. */
const PICK_DELAY_MS = 40;

export class SpaceView implements View {
  readonly element = h('div', {
    className: 'view space',
    tabIndex: 0,
    role: 'application',
    ariaLabel: 'The result in 3-D. Arrows orbit, plus and minus zoom, and 0 fits.',
  });
  private readonly renderer = new WebGLRenderer({ antialias: true, alpha: true });
  private readonly world = new Scene();
  private readonly camera = new PerspectiveCamera(FIELD_DEGREES, 1, 0.02, 100);
  private readonly controls: OrbitControls;
  private readonly slider = h('input', {
    type: 'range',
    min: '0',
    max: '95',
    value: '0',
    oninput: () => this.cut(),
  });
  private readonly cutter = h('label', { className: 'cutter' }, 'Cut away', this.slider);
  private model?: Model;
  private describe?: Describe;
  private frame = 0;
  private picking = 0;

  constructor(private readonly tell: Tell) {
    const { element, camera, renderer } = this;
    const canvas = renderer.domElement;
    element.append(canvas, this.cutter);
    camera.up.set(0, 0, 1);
    this.controls = Object.assign(new OrbitControls(camera, canvas), { minDistance: 0.1, maxDistance: 30 });
    this.controls.addEventListener('change', () => this.redraw());
    // The lamp rides with the camera, so that no side is dark.
    const lamp = new DirectionalLight('#fff4e2', 2.3);
    lamp.position.set(-0.7, 0.9, 0.9);
    camera.add(lamp, lamp.target);
    const sky = new HemisphereLight('#dfe6ff', '#5b4a8a', 1.3);
    sky.position.set(0, 0, 1);
    this.world.add(camera, sky);

    const hover = (event: PointerEvent): void => this.hover(event.buttons ? null : placeOf(canvas, event));
    canvas.addEventListener('pointermove', hover);
    canvas.addEventListener('pointerup', hover);
    canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'touch' || this.hover(null));
    element.addEventListener('keydown', (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow || event.target !== element || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.controls.rotateLeft(KEY_TURN * arrow[0]);
      this.controls.rotateUp(KEY_TURN * arrow[1]);
      this.hover([element.clientWidth / 2, element.clientHeight / 2]);
    });
    new ResizeObserver(() => this.redraw()).observe(element);
  }

  /** Says what it leaves out, if anything. The element must be laid out. */
  show(scene: SpaceScene, keepCamera: boolean): string | undefined {
    if (this.model) dispose(this.model);
    this.model = modelOf(scene);
    this.describe = scene.pieces?.describe;
    this.world.add(this.model.group);
    this.cutter.hidden = !this.model.cut;
    if (!keepCamera) {
      this.slider.value = '0';
      this.fit();
    }
    this.cut();
    return this.model.note;
  }

  fit(): void {
    const { clientWidth, clientHeight } = this.element;
    const halfAngle = Math.atan(
      Math.tan((FIELD_DEGREES * Math.PI) / 360) * Math.min(1, clientWidth / clientHeight),
    );
    this.controls.target.set(0, 0, 0);
    this.camera.position.copy(EYE).multiplyScalar(1.05 / Math.sin(halfAngle));
    this.controls.update();
  }

  zoom(factor: number): void {
    this.camera.position.lerp(this.controls.target, 1 - 1 / factor);
    this.controls.update();
  }

  private cut(): void {
    this.model?.cut?.(1 - this.slider.valueAsNumber / 100);
    this.redraw();
  }

  private redraw(): void {
    const { element, renderer, camera } = this;
    element.ariaBusy = 'true';
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      element.ariaBusy = 'false';
      const size = new Vector2(element.clientWidth, element.clientHeight);
      if (size.x === 0) return;
      if (!size.equals(renderer.getSize(new Vector2())))
        renderer.setDrawingBufferSize(size.x, size.y, Math.min(devicePixelRatio, 2));
      camera.aspect = size.x / size.y;
      camera.updateProjectionMatrix();
      renderer.render(this.world, camera);
    });
  }

  private hover(place: [number, number] | null): void {
    clearTimeout(this.picking);
    const { model, describe, element } = this;
    if (!place || !model?.mesh || !describe) {
      this.tell();
      return;
    }
    const { mesh, owners } = model;
    this.picking = setTimeout(() => {
      const ray = new Raycaster();
      ray.setFromCamera(
        new Vector2((2 * place[0]) / element.clientWidth - 1, 1 - (2 * place[1]) / element.clientHeight),
        this.camera,
      );
      const [hit] = ray.intersectObject(mesh);
      this.tell(hit && describe(owners[hit.faceIndex ?? 0]), ...place);
    }, PICK_DELAY_MS);
  }
}
