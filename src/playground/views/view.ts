import type { Facts } from '../scenes/scene.js';

/** What the stage asks of a view that can be moved. */
export interface View {
  element: HTMLElement;
  zoom(factor: number): void;
  fit(): void;
}

/** Shows facts beside a pixel, or with none hides them. */
export type Tell = (facts?: Facts, left?: number, top?: number) => void;
