import { isDeepStrictEqual } from 'node:util';
import { checkFields, invalid, unsupported } from '../checks.js';
import { FOOTPRINT, requireMemory } from '../memory.js';
import { keepNumbers, lengthOf, readNumbers } from '../problems/arrays.js';
import { isComplex } from '../problems/complex.js';
import { fingerprintOf } from '../problems/fingerprint.js';
import { type Axis, checkNaming, type IdList, type Indexed, indexIds, keepIndexed } from './axis.js';
import type { CompletionOptions, KnownEntries } from './types.js';

/** Entries by index. */
export interface Observations {
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  readonly values: Float64Array;
}

/** Checked entries, and the kind of model to fit to them. With `psd` the two axes are one. */
export interface Dataset extends Observations {
  readonly psd: boolean;
  readonly offsets: boolean;
  readonly rowAxis: Axis;
  readonly colAxis: Axis;
  /** The least and greatest value. A subset keeps it, or an extreme entry held back would set a least error. */
  readonly range: readonly [number, number];
}

export function checkSwitch(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw invalid(name, 'true or false', value);
}

function indexAxis(entries: KnownEntries, field: 'rowIds' | 'colIds', lists: readonly IdList[]): Indexed {
  const naming = entries[field];
  return naming === undefined ? indexIds(lists) : keepIndexed(checkNaming(field, naming), lists);
}

function indexAxes(entries: KnownEntries, psd: boolean): Pick<Dataset, 'rows' | 'cols' | 'rowAxis' | 'colAxis'> {
  const length = lengthOf('values', entries.values);
  const [rows, cols] = (['rows', 'cols'] as const).map((name) => ({ name, ids: entries[name], length }));
  if (!psd) {
    const [down, across] = [indexAxis(entries, 'rowIds', [rows]), indexAxis(entries, 'colIds', [cols])];
    return { rows: down.indices[0], cols: across.indices[0], rowAxis: down.axis, colAxis: across.axis };
  }
  if (!isDeepStrictEqual(entries.rowIds, entries.colIds)) {
    throw unsupported('psd needs rowIds and colIds to be the same: read the file with { symmetric: true }');
  }
  const { axis, indices } = indexAxis(entries, 'rowIds', [rows, cols]);
  return { rows: indices[0], cols: indices[1], rowAxis: axis, colAxis: axis };
}

function rangeOf(values: Float64Array): Dataset['range'] {
  let [least, most] = [values[0], values[0]];
  for (let k = 1; k < values.length; k++) {
    least = Math.min(least, values[k]);
    most = Math.max(most, values[k]);
  }
  return [least, most];
}

export function toDataset(entries: KnownEntries, kind: Pick<CompletionOptions, 'psd' | 'offsets'>): Dataset {
  checkFields('entries', entries, ['rows', 'cols', 'values', 'rowIds', 'colIds', 'description']);
  const psd = checkSwitch('psd', kind.psd ?? false);
  const offsets = checkSwitch('offsets', kind.offsets ?? !psd);
  if (psd && offsets) throw unsupported('offsets cannot be used with psd: the sum would not be positive semidefinite');
  if (isComplex(entries.values))
    throw unsupported('values is complex: complete a Hermitian matrix with matrixCompletion');
  const values = readNumbers(keepNumbers('values', entries.values));
  if (values.length === 0) throw invalid('values', 'at least one known entry', entries.values);
  const axes = indexAxes(entries, psd);
  const shape = [axes.rowAxis.count, axes.colAxis.count];
  requireMemory(
    `Completing a matrix of ${shape.join(' × ')}`,
    FOOTPRINT.completionIds(shape[0] + (psd ? 0 : shape[1])),
  );
  return { psd, offsets, values, range: rangeOf(values), ...axes };
}

/** A copy with `shift` added to each number. `map` takes several times as long. */
export function shifted<List extends Int32Array | Float64Array>(numbers: List, shift: number): List {
  const copy = numbers.slice() as List;
  for (let k = 0; k < copy.length; k++) copy[k] += shift;
  return copy;
}

/** The entries whose mark, 0 or 1, is the one wanted. */
export function subset(data: Dataset, marks: Uint8Array, wanted: 0 | 1): Dataset {
  const { rows, cols, values } = data;
  let count = 0;
  for (let k = 0; k < marks.length; k++) count += marks[k] ^ wanted ^ 1;
  const part = { rows: new Int32Array(count), cols: new Int32Array(count), values: new Float64Array(count) };
  for (let k = 0, next = 0; next < count; k++) {
    if (marks[k] !== wanted) continue;
    part.rows[next] = rows[k];
    part.cols[next] = cols[k];
    part.values[next++] = values[k];
  }
  return { ...data, ...part };
}

/** Recognises the same data and kind of model, whatever the penalty. */
export function datasetFingerprint({ psd, offsets, rows, cols, values, rowAxis, colAxis }: Dataset): string {
  return fingerprintOf({ psd, offsets, rows, cols, values, rowCount: rowAxis.count, colCount: colAxis.count });
}
