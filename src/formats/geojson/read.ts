/** GeoJSON, as in RFC 7946. Members may come in any order, and foreign ones are passed over. */
import { quote } from '../../base/problem.js';
import { readPosition } from '../json/position.js';
import { CLOSE_ARRAY, JsonReader, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../json/reader.js';
import { skipMember } from '../json/skip-data.js';
import { ShapeKind, type Shapes, ShapesBuilder } from '../shapes.js';
import type { ReadOptions, Source } from '../source.js';

const KINDS = new Map<string, number>([
  ['Point', ShapeKind.point],
  ['LineString', ShapeKind.line],
  ['Polygon', ShapeKind.polygon],
]);
const GEOMETRY_TYPES = [...KINDS.keys()]
  .flatMap((type) => [type, `Multi${type}`])
  .concat('GeometryCollection');
const TYPES = [...GEOMETRY_TYPES, 'Feature', 'FeatureCollection'];
export const TELLING_KEYS = ['features', 'geometry', 'geometries', 'coordinates'];
/** A large file may be mostly properties, so room is set aside for no more coordinates than this. */
const MOST_RESERVED = 2 ** 20;

/** Whether the object in `source` is GeoJSON. It reads up to the first key that tells; any of `ownKeys` says no. */
export function isGeoJson(source: Omit<Source, 'format'>, ownKeys: readonly string[] = []): boolean {
  const reader = new JsonReader(source);
  for (let key = reader.enterObject(); key !== null && !ownKeys.includes(key); key = reader.nextKey()) {
    if (TELLING_KEYS.includes(key)) return true;
    if (key !== 'type' || reader.peek() !== QUOTE) reader.skipValue(true);
    else if (TYPES.includes(reader.string())) return true;
  }
  return false;
}

/** A stricter test, for an object that might be a row of data with a "type" or a "geometry" of its own. It takes the object. */
export function isWholeGeoJson(reader: JsonReader): boolean {
  let typed = false;
  let telling = false;
  for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) {
    telling ||= TELLING_KEYS.includes(key);
    if (key === 'type' && reader.peek() === QUOTE) typed = TYPES.includes(reader.string());
    else skipMember(reader, key);
  }
  return typed && telling;
}

class GeoJsonReader {
  private readonly skip: boolean;

  constructor(
    private readonly json: JsonReader,
    private readonly shapes: ShapesBuilder,
    options: ReadOptions,
  ) {
    this.skip = options.invalid === 'skip';
  }

  /** Reads the object at the cursor, whose type must be one of `allowed`, and returns that type. */
  object(allowed: readonly string[]): string {
    const { json } = this;
    const start = json.position;
    const type = this.typeAhead();
    if (!allowed.includes(type)) {
      throw json.invalid(
        `The type here must be one of ${allowed.join(', ')}, and it is ${quote(type)}.`,
        '/type',
      );
    }
    json.position = start;
    if (type === 'Feature') this.feature();
    else if (type === 'FeatureCollection')
      this.member('features', () => this.each(() => this.object(['Feature'])));
    else if (type === 'GeometryCollection')
      this.member('geometries', () => this.each(() => this.object(GEOMETRY_TYPES)));
    else if (type.startsWith('Multi'))
      this.member('coordinates', () => this.each(() => this.shape(type.slice(5))));
    else this.member('coordinates', () => this.shape(type));
    return type;
  }

  private typeAhead(): string {
    const { json } = this;
    let hasGeometry = false;
    let isResult = false;
    for (let key = json.enterObject(); key !== null; key = json.nextKey()) {
      hasGeometry ||= key === 'geometry';
      isResult ||= key === 'warnings';
      if (key === 'type') {
        const type = json.string();
        json.abandon();
        return type;
      }
      skipMember(json, key);
    }
    // The JSON result of a polygon boolean is a feature in all but name, so that one command can feed the next.
    if (isResult && hasGeometry) return 'Feature';
    throw json.invalid(
      isResult
        ? 'This is a result in JSON, which is not read back. Make it again as GeoJSON, or in 3-D as OBJ.'
        : 'A GeoJSON object needs a "type".',
    );
  }

  private each(read: () => void): void {
    for (let more = this.json.enterArray(); more; more = this.json.nextElement()) read();
  }

  private member(name: string, read: () => void): void {
    const { json } = this;
    let found = false;
    for (let key = json.enterObject(); key !== null; key = json.nextKey()) {
      if (key !== name) json.skipValue();
      else if (found) throw json.invalid(`This object has "${name}" twice. Send it once.`);
      else read();
      found ||= key === name;
    }
    if (!found) throw json.invalid(`This GeoJSON object needs "${name}".`);
  }

  private feature(): void {
    const { json } = this;
    let [idStart, idEnd, propertiesStart, propertiesEnd] = [0, 0, 0, 0];
    for (let key = json.enterObject(); key !== null; key = json.nextKey()) {
      if (json.literal('null')) continue;
      const start = json.position;
      if (key === 'properties' && json.peek() !== OPEN_OBJECT) {
        // PHP writes an empty object as [].
        if (this.takeEmptyArray()) continue;
        throw json.invalid(`A feature's properties must be an object or null, not ${json.describe()}.`);
      }
      if (key === 'geometry') this.object(GEOMETRY_TYPES);
      else json.skipValue(key === 'properties');
      if (key === 'id') {
        idStart = start;
        idEnd = json.position;
      } else if (key === 'properties') {
        propertiesStart = start;
        propertiesEnd = json.position;
      }
    }
    this.shapes.endFeature(idStart, idEnd, propertiesStart, propertiesEnd);
  }

  private takeEmptyArray(): boolean {
    const { json } = this;
    if (json.peek() !== OPEN_ARRAY) return false;
    const start = json.position++;
    const empty = json.peek() === CLOSE_ARRAY;
    json.position = empty ? json.position + 1 : start;
    return empty;
  }

  private shape(type: string): void {
    if (this.takeEmptyArray()) return;
    if (type === 'Polygon') this.each(() => this.path());
    else if (type === 'LineString') this.path();
    else {
      this.position();
      this.shapes.endPath();
    }
    this.shapes.endShape(KINDS.get(type) as number);
  }

  private path(): void {
    this.each(() => this.position());
    this.shapes.endPath();
  }

  private position(): void {
    const { shapes } = this;
    if (readPosition(this.json, shapes.coordinates, shapes.dimension, this.skip) < 0) shapes.skipped++;
  }
}

/** Appends the GeoJSON object at the cursor to `shapes`. A bare geometry is one feature. */
export function appendGeoJson(json: JsonReader, shapes: ShapesBuilder, options: ReadOptions): void {
  shapes.geographic = true;
  if (GEOMETRY_TYPES.includes(new GeoJsonReader(json, shapes, options).object(TYPES))) shapes.endFeature();
}

/** Appends the geometry at the cursor, without ending its feature. */
export function appendGeoJsonGeometry(json: JsonReader, shapes: ShapesBuilder, options: ReadOptions): void {
  shapes.geographic = true;
  new GeoJsonReader(json, shapes, options).object(GEOMETRY_TYPES);
}

/** Reads any GeoJSON object, or a sequence of them: one a line, or as in RFC 8142. */
export function readGeoJson(source: Source, options: ReadOptions): Shapes {
  const json = new JsonReader(source);
  const shapes = new ShapesBuilder(
    options.dimension ?? 2,
    Math.min((source.end - source.start) >> 4, MOST_RESERVED),
  );
  json.eachDocument(() => appendGeoJson(json, shapes, options));
  return shapes.finish(source.bytes);
}
