/** Maps the plane to pixels in float64, so that map coordinates in the millions keep their detail. */
export class Camera {
  constructor(
    /** The point at the middle of the view. */
    readonly x: number,
    readonly y: number,
    /** Pixels to a unit. */
    readonly scale: number,
    readonly width: number,
    readonly height: number,
  ) {}

  static fitting([minX, minY, maxX, maxY]: number[], width: number, height: number): Camera {
    const margin = Math.min(20, width / 40);
    // In halves, since a whole side may overflow.
    const scale = Math.min(
      (width / 2 - margin) / (maxX / 2 - minX / 2),
      (height / 2 - margin) / (maxY / 2 - minY / 2),
    );
    return new Camera(
      minX / 2 + maxX / 2,
      minY / 2 + maxY / 2,
      Number.isFinite(scale) ? scale : width / 4,
      width,
      height,
    );
  }

  left(x: number): number {
    return this.width / 2 + (x - this.x) * this.scale;
  }

  top(y: number): number {
    return this.height / 2 - (y - this.y) * this.scale;
  }

  pointAt(left: number, top: number): number[] {
    return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale];
  }

  /** Moves the picture by some pixels. */
  panned(right: number, down: number): Camera {
    return new Camera(
      this.x - right / this.scale,
      this.y + down / this.scale,
      this.scale,
      this.width,
      this.height,
    );
  }

  /** Keeps the point under one pixel where it is. */
  zoomed(factor: number, left: number, top: number): Camera {
    const [x, y] = this.pointAt(left, top);
    return new Camera(
      x + (this.x - x) / factor,
      y + (this.y - y) / factor,
      this.scale * factor,
      this.width,
      this.height,
    );
  }
}
