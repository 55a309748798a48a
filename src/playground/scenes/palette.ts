export const INK = {
  ground: '#0d1120',
  line: '#0d1120b0',
  faint: '#8d99bd',
  bright: '#fff6dd',
  warm: '#f9c66b',
  hot: '#f0805d',
  cool: '#6fd6cc',
};

export const STOPS = ['#fff3c9', '#f9c66b', '#f0805d', '#c4508c', '#7450b8', '#35499b', '#1f3166'];

const STEPS = 96;

const RAMP = Array.from({ length: STEPS }, (_, step) => {
  const place = (step / STEPS) * (STOPS.length - 1);
  const below = Math.floor(place);
  const channel = (at: number): string => {
    const [a, b] = [below, below + 1].map((stop) => Number.parseInt(STOPS[stop].slice(at, at + 2), 16));
    return Math.round(a + (b - a) * (place - below))
      .toString(16)
      .padStart(2, '0');
  };
  return `#${channel(1)}${channel(3)}${channel(5)}`;
});

const HUES = [
  '#f9c66b',
  '#6fd6cc',
  '#f0805d',
  '#9d8cf2',
  '#e873ab',
  '#69a9f5',
  '#b5dd7a',
  '#f4a9a0',
  '#4fc08d',
  '#d9a5f2',
  '#e8e3c8',
];

/** For telling things apart. */
export function hue(index: number): string {
  return HUES[index % HUES.length];
}

/** Colours by size, on a logarithmic scale. */
export interface Scale {
  name: string;
  low: number;
  high: number;
  colour(index: number): string;
}

/** The ends ignore the extreme hundredths, and sizes that differ only by rounding get one colour. */
export function scaleOf(name: string, sizes: (number | null)[]): Scale {
  const sorted = Float64Array.from(
    sizes.filter((size): size is number => size !== null && size > 0 && size < Infinity),
  ).sort();
  const margin = Math.floor(sorted.length / 100);
  const [low = 1, high = 1] = [sorted[margin], sorted.at(-1 - margin)];
  const range = Math.log(high) - Math.log(low);
  const steps = Uint8Array.from(sizes, (size) => {
    const place = range < 1e-6 ? 0.6 : (Math.log(size ?? Infinity) - Math.log(low)) / range;
    return Math.max(0, Math.min(STEPS - 1, place * STEPS));
  });
  return { name, low, high: range < 1e-6 ? low : high, colour: (index) => RAMP[steps[index]] };
}
