/** Turns a mouse, fingers and keys into the moves of a planar view. Places are pixels within the element. */
export interface Moves {
  pan(right: number, down: number): void;
  zoom(factor: number, left: number, top: number): void;
  hover(left: number, top: number): void;
  click(left: number, top: number): void;
}

/** A press that travels fewer pixels is a click. */
const CLICK_TRAVEL = 5;
/** A finger cannot hover, so one that stays this long does. */
const HOLD_MS = 400;

export const ARROWS: Record<string, number[] | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export function placeOf(element: HTMLElement, { clientX, clientY }: MouseEvent): [number, number] {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** A wheel may count lines, and a pinch on a touchpad comes as small turns with Ctrl. */
function pixelsOf({ deltaY, deltaMode, ctrlKey }: WheelEvent): number {
  if (deltaMode) return 30 * deltaY;
  return ctrlKey ? 5 * deltaY : deltaY;
}

export function listen(element: HTMLElement, moves: Moves): void {
  const pressed = new Map<number, [number, number]>();
  let travel = 0;
  let pressedAt = 0;
  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    travel = pressed.size > 0 ? Infinity : 0;
    pressedAt = event.timeStamp;
    pressed.set(event.pointerId, placeOf(element, event));
  });
  element.addEventListener('pointermove', (event) => {
    const [left, top] = placeOf(element, event);
    const before = pressed.get(event.pointerId);
    if (!before) return moves.hover(left, top);
    pressed.set(event.pointerId, [left, top]);
    travel += Math.hypot(left - before[0], top - before[1]);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    if (!other) return moves.pan(left - before[0], top - before[1]);
    const reach = ([x, y]: number[]): number => Math.hypot(x - other[0], y - other[1]) || 1;
    moves.pan((left - before[0]) / 2, (top - before[1]) / 2);
    moves.zoom(reach([left, top]) / reach(before), (left + other[0]) / 2, (top + other[1]) / 2);
  });
  element.addEventListener('pointerup', (event) => {
    if (!pressed.delete(event.pointerId) || travel >= CLICK_TRAVEL) return;
    const isHeld = event.pointerType === 'touch' && event.timeStamp - pressedAt > HOLD_MS;
    moves[isHeld ? 'hover' : 'click'](...placeOf(element, event));
  });
  element.addEventListener('pointercancel', (event) => pressed.delete(event.pointerId));
  element.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      moves.zoom(Math.exp(-Math.max(-200, Math.min(200, pixelsOf(event))) / 400), ...placeOf(element, event));
    },
    { passive: false },
  );
  element.addEventListener('keydown', (event) => {
    const middle = [element.clientWidth / 2, element.clientHeight / 2] as const;
    const arrow = ARROWS[event.key];
    const step = event.shiftKey ? 4 : 40;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) moves.pan(step * arrow[0], step * arrow[1]);
    else if (event.key === 'Enter') moves.click(...middle);
    else return;
    event.preventDefault();
    moves.hover(...middle);
  });
}
