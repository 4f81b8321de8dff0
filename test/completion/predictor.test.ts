import { expect, it } from 'vitest';
import { FIT } from '../../src/completion/completion.js';
import { Predictor } from '../../src/completion/predictor.js';
import { complete } from '../../src/index.js';
import { gramSample } from './helpers.js';
import { starRatings } from './synthetic.mjs';

const ratings = starRatings({ users: 60, items: 50, count: 1200 }).training;
const ids = { count: 33, base: 0 };
const withEmptyRows = { ...gramSample(30, 0.1).training, rowIds: ids, colIds: ids };

it.each([
  ['ratings', ratings, { penalty: 0.3 }, (rank) => rank > 16],
  ['offsets alone', ratings, { penalty: 1e3 }, (rank) => rank === 0],
  ['a PSD matrix with empty rows', withEmptyRows, { psd: true, penalty: 0.5 }, (rank) => rank > 0],
])('predicts many pairs as it predicts each: %s', async (_, entries, options, isRank) => {
  const { frame, point } = (await complete(entries, options))[FIT];
  expect(point.factor.rank).toSatisfy(isRank);
  const predictor = new Predictor(frame, point.factor);
  // With fewer pairs than rows they are visited as given, and with more by row. Index −1 is an unknown id.
  for (const length of [0, 20, 2000]) {
    const rows = Int32Array.from({ length }, (_, k) => ((7 * k) % (frame.rowAxis.count + 1)) - 1);
    const cols = Int32Array.from({ length }, (_, k) => ((k * k + 3) % (frame.colAxis.count + 1)) - 1);
    const expected = Array.from(rows, (row, k) => expect.closeTo(predictor.predict(row, cols[k]), 12));
    expect([...predictor.predictAll({ rows, cols })]).toEqual(expected);
  }
});
