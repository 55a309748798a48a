/**
 * The classes that this thread has loaded, and their prototypes, which `reclaim` shields from a collection.
 * `scripts/list-classes.js` makes every module that declares a class call `keepShapes`. `Object` stands for plain objects.
 */
export const shapes: object[] = [Object, Object.prototype];

export function keepShapes(...classes: { prototype: object }[]): void {
  for (const one of classes) shapes.push(one, one.prototype);
}
