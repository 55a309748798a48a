// Bundles src/playground into dist/playground, with the world outline and the notices of what is bundled.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { feature } from 'topojson-client';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'src/playground');
const out = join(root, 'dist/playground');
const packageFile = (path) => readFileSync(join(root, 'node_modules', path), 'utf8');

const round = (degrees) => Math.round(degrees * 100) / 100;

/**
 * The atlas's rings are spherical, and some cross the antimeridian. On a flat map such a ring goes on past the
 * edge, and a copy comes in at the other; one that goes round the south pole closes along the bottom.
 */
function flatten(rings) {
  const unwrapped = rings.map((ring) => {
    let [before] = ring[0];
    const line = ring.map(([lon, lat]) => {
      before = lon + 360 * Math.round((before - lon) / 360);
      return [round(before), round(lat)];
    });
    const [first] = line[0];
    return Math.abs(before - first) > 180 ? [...line, [round(before), -90], [first, -90], line[0]] : line;
  });
  return [-360, 0, 360]
    .map((turn) => unwrapped.map((ring) => ring.map(([lon, lat]) => [round(lon + turn), lat])))
    .filter(([shell]) => shell.some(([lon]) => Math.abs(lon) < 180));
}

/** Each country's polygons, by name. */
function world() {
  const atlas = JSON.parse(packageFile('world-atlas/countries-110m.json'));
  return Object.fromEntries(
    feature(atlas, atlas.objects.countries).features.map(
      ({ properties, geometry: { type, coordinates } }) => [
        properties.name,
        (type === 'Polygon' ? [coordinates] : coordinates).flatMap(flatten),
      ],
    ),
  );
}

rmSync(out, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: ['main.ts', 'style.css'].map((name) => join(source, name)),
  outdir: out,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  metafile: true,
  logLevel: 'warning',
});
for (const name of ['index.html', 'icon.svg']) copyFileSync(join(source, name), join(out, name));
writeFileSync(join(out, 'world.json'), JSON.stringify(world()));

const bundled = Object.keys(metafile.inputs).flatMap(
  (path) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
);
const notices = [...new Set([...bundled, 'world-atlas'])].map(
  (name) => `${name}\n\n${packageFile(`${name}/LICENSE`)}`,
);
const credit = 'The world outline is from Natural Earth (public domain), by way of world-atlas.\n';
writeFileSync(join(out, 'notices.txt'), [credit, ...notices].join('\n----\n\n'));
