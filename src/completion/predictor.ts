import { call } from '../native/addon.js';
import { rowProduct } from '../solver/factor.js';
import type { Factor } from '../solver/types.js';
import type { Observations } from './dataset.js';
import type { Frame } from './frame.js';

/** Predictions by index, where −1 stands for an id that the data lacks. */
export class Predictor {
  /** Where the columns' vectors begin in the factor. */
  readonly firstCol: number;
  /** The vector of an id with no known entry: zero beside offsets, and for a PSD matrix the mean of the others. */
  readonly #stranger: Float64Array;

  constructor(
    readonly frame: Frame,
    readonly factor: Factor,
  ) {
    this.firstCol = frame.psd ? 0 : frame.rowAxis.count;
    this.#stranger = frame.psd ? this.#meanVector() : new Float64Array(factor.rank);
  }

  predict(row: number, col: number): number {
    return this.#withinRange(this.#score(row, this.#vector(row, 0), col));
  }

  predictAll({ rows, cols }: Pick<Observations, 'rows' | 'cols'>): Float64Array {
    const order = this.#visitingOrder(rows);
    const pairs = new Float64Array(2 * order.length);
    for (let m = 0; m < order.length; m++) {
      pairs[2 * m] = Math.max(rows[order[m]], 0);
      pairs[2 * m + 1] = this.firstCol + Math.max(cols[order[m]], 0);
    }
    const products = call('rowProducts', this.factor.data, this.factor.rank, pairs);
    const predictions = new Float64Array(order.length);
    for (let m = 0; m < order.length; m++) {
      const [row, col] = [rows[order[m]], cols[order[m]]];
      predictions[order[m]] =
        this.#isStranger(row) || this.#isStranger(col)
          ? this.predict(row, col)
          : this.#withinRange(this.#offset(row, col) + products[m]);
    }
    return predictions;
  }

  squaredError(entries: Observations): number {
    return this.predictAll(entries).reduce((sum, value, k) => sum + (value - entries.values[k]) ** 2, 0);
  }

  /** Ranked before being cut to the range, which would make the best of them tie. */
  top(row: number, count: number, includeKnown: boolean): { col: number; value: number }[] {
    const { psd, colAxis, known } = this.frame;
    const vector = this.#vector(row, 0);
    const scores = new Float64Array(colAxis.count).map((_, col) => this.#score(row, vector, col));
    if (row >= 0 && !includeKnown) {
      for (let k = known.starts[row]; k < known.starts[row + 1]; k++) scores[known.cols[k]] = Number.NEGATIVE_INFINITY;
      if (psd) scores[row] = Number.NEGATIVE_INFINITY;
    }
    const least = Math.max(scores.toSorted()[Math.max(scores.length - count, 0)], -Number.MAX_VALUE);
    const best: number[] = [];
    for (let col = 0; col < scores.length; col++) if (scores[col] >= least) best.push(col);
    best.sort((a, b) => scores[b] - scores[a]);
    return best.slice(0, count).map((col) => ({ col, value: this.#withinRange(scores[col]) }));
  }

  /** By row, if rows come up often enough to repay a counting sort, so that each one's vector is fetched once. */
  #visitingOrder(rows: Observations['rows']): Uint32Array {
    const { count } = this.frame.rowAxis;
    const order = new Uint32Array(rows.length);
    if (rows.length < count) return order.map((_, k) => k);
    const next = new Uint32Array(count + 2);
    for (let k = 0; k < rows.length; k++) next[rows[k] + 2]++;
    for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
    for (let k = 0; k < rows.length; k++) order[next[rows[k] + 1]++] = k;
    return order;
  }

  #offset(row: number, col: number): number {
    const { mean, rows, cols } = this.frame.offsets;
    return mean + (row < 0 ? 0 : rows[row]) + (col < 0 ? 0 : cols[col]);
  }

  #score(row: number, vector: Float64Array, col: number): number {
    return this.#offset(row, col) + rowProduct(vector, 0, this.#vector(col, this.firstCol), 0, vector.length);
  }

  /** A PSD matrix is left as it is: its diagonal, often unobserved, exceeds the rest, and cutting would break it. */
  #withinRange(score: number): number {
    const { psd, range } = this.frame;
    return psd ? score : Math.min(Math.max(score, range[0]), range[1]);
  }

  #vector(index: number, first: number): Float64Array {
    if (this.#isStranger(index)) return this.#stranger;
    const { data, rank } = this.factor;
    return data.subarray((first + index) * rank, (first + index + 1) * rank);
  }

  #isStranger(index: number): boolean {
    return index < 0 || (this.frame.psd && !this.#hasEntries(index));
  }

  #hasEntries(row: number): boolean {
    const { starts } = this.frame.known;
    return starts[row + 1] > starts[row];
  }

  #meanVector(): Float64Array {
    const { n, rank, data } = this.factor;
    const sum = new Float64Array(rank);
    let count = 0;
    for (let i = 0; i < n; i++) {
      if (!this.#hasEntries(i)) continue;
      for (let k = 0; k < rank; k++) sum[k] += data[i * rank + k];
      count++;
    }
    return sum.map((total) => total / count);
  }
}
