/** Angles in degrees. Whole right angles come off exactly, so a sine or cosine is good to a few ulps of itself. */

export const RADIANS_A_DEGREE = Math.PI / 180;

/** The same meridian, from -180 up to but not including 180. Nothing is rounded. */
export function wrapLongitude(longitude: number): number {
  if (longitude >= -180 && longitude < 180) return longitude;
  const rest = longitude % 360;
  if (rest >= 180) return rest - 360;
  return rest < -180 ? rest + 360 : rest;
}

/** For angles within a turn of zero. */
export function sinDegrees(angle: number): number {
  return turnedSine(angle, 0);
}

export function cosDegrees(angle: number): number {
  return turnedSine(angle, 1);
}

function turnedSine(angle: number, rightAngles: number): number {
  const whole = Math.round(angle / 90);
  const rest = (angle - 90 * whole) * RADIANS_A_DEGREE;
  const quadrant = whole + rightAngles;
  const size = quadrant & 1 ? Math.cos(rest) : Math.sin(rest);
  return quadrant & 2 ? 0 - size : size;
}

/** Writes the unit vector of a place as point `at` of `xyz`. */
export function writeDirection(longitude: number, latitude: number, xyz: Float64Array, at: number): void {
  const wrapped = wrapLongitude(longitude);
  const across = cosDegrees(latitude);
  xyz[3 * at] = across * cosDegrees(wrapped);
  xyz[3 * at + 1] = across * sinDegrees(wrapped);
  xyz[3 * at + 2] = sinDegrees(latitude);
}

/** What the rounding of directions can move a well-placed vertex by: in degrees, and near a pole in radians. */
const ROUNDING = 2 ** -41;
const POLAR_CAP = 2 ** -40;

/** An angle that misses a round value only by rounding takes that value, and so lies on the equator, the antimeridian or a box's side. */
function toDegrees(radians: number): number {
  const degrees = radians / RADIANS_A_DEGREE;
  const round = Math.round(1024 * degrees) / 1024;
  return Math.abs(degrees - round) < ROUNDING ? round + 0 : degrees;
}

/** Writes the place of a unit vector as point `at` of `lonLat`. A pole has longitude 0, and the antimeridian 180. */
export function writePlace(x: number, y: number, z: number, lonLat: Float64Array, at: number): void {
  const across = Math.sqrt(x * x + y * y);
  const longitude = across < POLAR_CAP ? 0 : toDegrees(Math.atan2(y, x));
  lonLat[2 * at] = longitude === -180 ? 180 : longitude;
  lonLat[2 * at + 1] = across < POLAR_CAP ? 90 * Math.sign(z) : toDegrees(Math.atan2(z, across));
}
