import type { Client } from './client.js';

/** Each country's polygons in longitude and latitude, by name. */
export type World = Record<string, number[][][][]>;

let world: World | undefined;

export async function loadWorld(client: Client): Promise<World> {
  world ??= (await (await client.get('playground/world.json')).json()) as World;
  return world;
}
