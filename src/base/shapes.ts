/**
 * The classes that this thread has loaded, and their prototypes, which `reclaim` shields from a collection.
 * The build makes every module that declares a class call `keepShapes`.
 */
export const shapes: object[] = [Object, Object.prototype];

export function keepShapes(...classes: { prototype: object }[]): void {
  for (const one of classes) shapes.push(one, one.prototype);
}
