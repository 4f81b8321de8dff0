import { mix, Random } from '../random.js';
import { type Dataset, subset } from './dataset.js';

const HELD_BACK_SHARE = 0.1;
/** More would judge no better, and leave less to fit. */
const MOST_HELD_BACK = 200_000;
/** A tenth of fewer cells than this says too little, so all of them are held back in turn. */
const FEW_CELLS = 2000;
const FOLDS = 5;

export interface Fold {
  readonly kept: Dataset;
  readonly heldBack: Dataset;
}

/** A random number for each entry that depends only on its cell, so that no repeat or mirror image gives it away. */
function drawLots({ psd, rows, cols }: Dataset, seed: number): Uint32Array {
  const key = 2 ** 32 * new Random(seed).uniform();
  const lots = new Uint32Array(rows.length);
  for (let k = 0; k < lots.length; k++) {
    const mirrored = psd && rows[k] < cols[k];
    lots[k] = mirrored ? mix(mix(key ^ cols[k]) + rows[k]) : mix(mix(key ^ rows[k]) + cols[k]);
  }
  return lots;
}

/** Numbers the distinct lots in rising order, unless there are many. */
function placesIfFew(lots: Uint32Array): Map<number, number> | undefined {
  const distinct = new Set<number>();
  for (const lot of lots) if (distinct.add(lot).size >= FEW_CELLS) return undefined;
  return new Map([...distinct].sort((a, b) => a - b).map((lot, place) => [lot, place]));
}

/** The ways to split the data for judging a penalty: one for most data, several for little, none for a single cell. */
export function foldsOf(data: Dataset, seed: number): Fold[] {
  const lots = drawLots(data, seed);
  const split = (holds: (lot: number) => boolean): Fold => {
    const marks = new Uint8Array(lots.length);
    for (let k = 0; k < marks.length; k++) marks[k] = Number(holds(lots[k]));
    return { kept: subset(data, marks, 0), heldBack: subset(data, marks, 1) };
  };
  const places = placesIfFew(lots);
  if (places === undefined) {
    const limit = 2 ** 32 * Math.min(HELD_BACK_SHARE, MOST_HELD_BACK / lots.length);
    return [split((lot) => lot < limit)];
  }
  const length = places.size < 2 ? 0 : Math.min(FOLDS, places.size);
  return Array.from({ length }, (_, fold) => split((lot) => (places.get(lot) as number) % FOLDS === fold));
}
