/** Paints a planar scene in steps, so that a large one can be spread over frames. */
import { INK } from '../scenes/palette.js';
import { colourOf, type DotLayer, type PlaneScene, type ShapeLayer } from '../scenes/scene.js';
import type { Shapes } from '../scenes/shapes.js';
import type { Camera } from './camera.js';

type Pen = CanvasRenderingContext2D;

/** About a millisecond of work, where a rectangle counts 1. */
const STEP = 2000;
const PATH_COST = 12;
/** Among more shapes than a crowd, one smaller than this many pixels is painted as its box. */
const SPECK = 3.5;
const CROWD = 20_000;

export function trace(
  pen: Pen,
  camera: Camera,
  { xy, paths, starts }: Shapes,
  shape: number,
  closed: boolean,
): void {
  pen.beginPath();
  for (let path = starts[shape]; path < starts[shape + 1]; path++) {
    const first = paths[path];
    pen.moveTo(camera.left(xy[first]), camera.top(xy[first + 1]));
    for (let at = first + 2; at < paths[path + 1]; at += 2)
      pen.lineTo(camera.left(xy[at]), camera.top(xy[at + 1]));
    if (closed) pen.closePath();
  }
}

function* paintShapes(
  pen: Pen,
  camera: Camera,
  { shapes, fill, stroke, width = 1 }: ShapeLayer,
): Generator<void> {
  const { boxes, count } = shapes;
  const speck = count > CROWD ? SPECK : 0;
  let work = 0;
  for (let shape = 0; shape < count; shape++) {
    const left = camera.left(boxes[4 * shape]);
    const bottom = camera.top(boxes[4 * shape + 1]);
    const right = camera.left(boxes[4 * shape + 2]);
    const top = camera.top(boxes[4 * shape + 3]);
    if (!(right >= 0 && left <= camera.width && bottom >= 0 && top <= camera.height)) continue;
    const size = Math.max(right - left, bottom - top);
    if (fill) pen.fillStyle = colourOf(fill, shape);
    if (fill && size < speck) {
      pen.fillRect(left, top, right - left, bottom - top);
      work++;
    } else {
      trace(pen, camera, shapes, shape, Boolean(fill));
      if (fill) pen.fill('evenodd');
      if (stroke && (!fill || size > 2 * speck)) {
        pen.strokeStyle = colourOf(stroke, shape);
        pen.lineWidth = fill ? Math.min(width, size / 24, (size / 14) ** 2) : width;
        pen.stroke();
      }
      work += PATH_COST + size / 4;
    }
    if (work < STEP) continue;
    work = 0;
    yield;
  }
}

function* paintDots(
  pen: Pen,
  camera: Camera,
  { dots: { coordinates }, colour, radius, cells }: DotLayer,
): Generator<void> {
  const isSeen = (at: number): boolean =>
    Math.abs(coordinates[at] - camera.x) * camera.scale < camera.width / 2 + radius &&
    Math.abs(coordinates[at + 1] - camera.y) * camera.scale < camera.height / 2 + radius;
  let seen = 0;
  for (let at = 0; at < coordinates.length; at += 2) if (isSeen(at)) seen++;
  // Dots shrink as they crowd.
  const usual = Math.max(0.35, radius * Math.min(1, Math.sqrt((camera.width * camera.height) / seen) / 50));
  let work = 0;
  for (let at = 0; at < coordinates.length; at += 2) {
    if (!isSeen(at)) continue;
    let size = usual;
    if (cells) {
      const across = (cells.boxes[2 * at + 2] - cells.boxes[2 * at]) * camera.scale;
      if (across > 0) size = Math.min(radius, across / 18);
      if (across > 0 && size < 0.6) continue;
    }
    const left = camera.left(coordinates[at]);
    const top = camera.top(coordinates[at + 1]);
    pen.fillStyle = colourOf(colour, at / 2);
    if (size < 1) pen.fillRect(left - size, top - size, 2 * size, 2 * size);
    else {
      pen.beginPath();
      pen.arc(left, top, size, 0, 2 * Math.PI);
      pen.fill();
    }
    work += size < 1 ? 1 : PATH_COST / 2;
    if (work < STEP) continue;
    work = 0;
    yield;
  }
}

/** Sizes a canvas to the camera's view at the screen's density, which clears it. */
export function penFor(canvas: HTMLCanvasElement, { width, height }: Camera): Pen {
  const density = Math.min(devicePixelRatio, 2);
  canvas.width = Math.round(width * density);
  canvas.height = Math.round(height * density);
  // A canvas in main memory, whose work can be timed.
  const pen = canvas.getContext('2d', { willReadFrequently: true }) as Pen;
  pen.scale(density, density);
  pen.lineJoin = 'bevel';
  return pen;
}

export function* paint(
  canvas: HTMLCanvasElement,
  camera: Camera,
  { layers, isMap }: PlaneScene,
): Generator<void> {
  const pen = penFor(canvas, camera);
  pen.fillStyle = INK.ground;
  pen.fillRect(0, 0, camera.width, camera.height);
  if (isMap) {
    pen.rect(camera.left(-180), camera.top(90), 360 * camera.scale, 180 * camera.scale);
    pen.clip();
  }
  for (const layer of layers) {
    for (const _ of 'dots' in layer ? paintDots(pen, camera, layer) : paintShapes(pen, camera, layer)) {
      // A canvas only records its commands until something reads it.
      pen.getImageData(0, 0, 1, 1);
      yield;
    }
  }
}
