export const INK = {
  ground: '#0d1120',
  line: '#0d1120b0',
  faint: '#8d99bd',
  bright: '#fff6dd',
  warm: '#f9c66b',
  hot: '#f0805d',
  cool: '#6fd6cc',
};

export const STOPS = ['#fff3c9', '#f9c66b', '#f0805d', '#c4508c', '#7450b8', '#35499b', '#24397a'];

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
  '#4f7fd9',
  '#c98f45',
  '#b0559b',
  '#8f9bb8',
  '#3aa3ad',
];

/** For telling things apart. */
export function hue(index: number): string {
  return HUES[index % HUES.length];
}

/** Colours in order of size. */
export interface Scale {
  name: string;
  low: number;
  high: number;
  colour(index: number): string;
}

/** Sizes within this ratio differ only by rounding, and get one colour. */
const TIE = 1 + 1e-6;

/** Each colour covers about the same share, by count and by size together, so that a few slivers cannot take them all. */
export function scaleOf(name: string, sizes: (number | null)[]): Scale {
  const sorted = new Float64Array(
    sizes.filter((size): size is number => size !== null && size > 0 && size < Infinity),
  ).sort();
  const [low = 1, high = 1] = [sorted[0], sorted.at(-1)];
  const total = sorted.reduce((sum, size) => sum + size / high, 0);
  // The greatest size that each colour takes, or 0 if it takes none.
  const limits = new Float64Array(STEPS);
  for (let start = 0, end = 0, below = 0; start < sorted.length; start = end) {
    let share = 0;
    for (; end < sorted.length && sorted[end] <= sorted[start] * TIE; end++)
      share += (1 / sorted.length + sorted[end] / high / total) / 2;
    limits[Math.floor((below + share / 2) * STEPS)] = sorted[end - 1];
    below += share;
  }
  const steps = new Uint8Array(sizes.length);
  for (let i = 0; i < steps.length; i++) {
    const size = sizes[i] ?? Infinity;
    let step = 0;
    while (step < STEPS - 1 && limits[step] < size) step++;
    steps[i] = step;
  }
  return { name, low, high: high <= low * TIE ? low : high, colour: (index) => RAMP[steps[index]] };
}
