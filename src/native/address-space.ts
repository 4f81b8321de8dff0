/**
 * As it loads, OpenBLAS maps a buffer for each thread that it might use, and if the system refuses, tries again for
 * ever. The solver uses none of those threads.
 */
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { MocoError } from '../errors.js';

const MEGABYTE = 2 ** 20;
/** The code of the addon, OpenBLAS and the Fortran runtime. */
const LIBRARY_BYTES = 64 * MEGABYTE;
/** Node aborts when its heap cannot grow. The addon leaves it as much. */
const BYTES_LEFT_TO_NODE = 32 * MEGABYTE;
/** A buffer and a stack. */
const BYTES_PER_BLAS_THREAD = 137 * MEGABYTE;

const LIMITS = [
  { name: 'ulimit -v', allowed: 'Max address space', usedKb: 'VmSize:' },
  { name: 'ulimit -d', allowed: 'Max data size', usedKb: 'VmData:' },
];

/** NaN if a word such as "unlimited" follows the label, or if the label is missing. */
function numberAfter(label: string, text: string): number {
  return Number.parseInt(text.split(label)[1], 10);
}

/** The bytes left under each limit that is set. Only Linux tells. */
function roomUnderLimits(): { name: string; bytes: number }[] {
  const rooms = [];
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8');
    for (const { name, allowed, usedKb } of LIMITS) {
      const most = numberAfter(allowed, limits);
      if (most >= 0)
        rooms.push({ name, bytes: most - 1024 * numberAfter(usedKb, readFileSync('/proc/self/status', 'utf8')) });
    }
  } catch {
    return [];
  }
  return rooms;
}

function withEnvironment<Result>(settings: Record<string, string>, work: () => Result): Result {
  const before = Object.keys(settings).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, settings);
  try {
    return work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

/** Runs `load`, which loads OpenBLAS, so that it starts as few threads as can be, or throws if it would hang. */
export function loadWithinAddressSpace<Loaded>(load: () => Loaded): Loaded {
  const rooms = roomUnderLimits();
  // A worker's process.env is a copy, which OpenBLAS does not see.
  const needed =
    LIBRARY_BYTES + BYTES_LEFT_TO_NODE + BYTES_PER_BLAS_THREAD * (isMainThread ? 1 : blasThreadsFromEnvironment());
  const tight = rooms.find(({ bytes }) => bytes < needed);
  if (tight) {
    const [need, left] = [needed, Math.max(tight.bytes, 0)].map((bytes) => Math.round(bytes / MEGABYTE));
    const words = `loading OpenBLAS needs ${need} MB of address space, but ${tight.name} leaves ${left} MB; raise it`;
    throw new MocoError('OUT_OF_MEMORY', isMainThread ? words : `${words}, or start Node with OMP_NUM_THREADS=1`);
  }
  // The OpenMP build heeds only the second, which other users of OpenMP would notice, so it is kept for when it helps.
  return withEnvironment({ OPENBLAS_NUM_THREADS: '1', ...(rooms.length > 0 && { OMP_NUM_THREADS: '1' }) }, load);
}

function blasThreadsFromEnvironment(): number {
  const { OPENBLAS_NUM_THREADS, OMP_NUM_THREADS } = process.env;
  return Math.max(Number(OPENBLAS_NUM_THREADS) || 1, Number(OMP_NUM_THREADS) || cpus().length);
}
