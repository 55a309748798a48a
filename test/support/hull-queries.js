export const PARTITIONERS = [
  'contiguous',
  'lexicographic',
  'random',
  'bucket',
  'shell',
  'equal-volume-shell',
];

export function hullMethods(dimension) {
  return [
    'incremental',
    'gift-wrap',
    'partition',
    'lattice',
    ...({ 2: ['grid'], 3: ['divide-conquer'] }[dimension] ?? []),
  ];
}

/** A query string for every method, and for every partitioner, merge and kernel. */
export function hullQueries(dimension, partitions) {
  const settings = PARTITIONERS.flatMap((partitioner) =>
    ['tree', 'levels', 'pipeline'].flatMap((merge) =>
      ['incremental', 'gift-wrap'].map(
        (kernel) => new URLSearchParams({ method: 'partition', partitions, partitioner, merge, kernel }),
      ),
    ),
  );
  return [
    'method=auto',
    ...hullMethods(dimension).map((method) => `method=${method}`),
    ...settings.map(String),
  ];
}
