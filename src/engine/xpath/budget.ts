// How much memory and time a transform may take. Only the engine can stop one that has no thread of its own.
import { MEGABYTE } from '../units.js';

/** Something has grown too large for the worker's heap. */
export class TooLarge extends Error {}

/** A text is copied a few times on its way to bytes, at up to two bytes a character. */
const HEAP_PER_CHARACTER = 8;

let largest = Infinity;

export function limitSizesBy(heapMb: number): void {
  largest = (heapMb * MEGABYTE) / HEAP_PER_CHARACTER;
}

/** V8 ends a worker that fills its heap by degrees, but the whole process for one allocation that is far too large. */
export function checkSize(characters: number): void {
  if (characters > largest) throw new TooLarge();
}

export interface Budget {
  /** By `performance.now()`. */
  endsAt: number;
  /** The largest file that may be read. */
  maxBytes: number;
  /** Kept here because a stylesheet's function may catch the error and go on. */
  isSpent?: boolean;
}

/** A template or predicate counts as this many moves along an axis. */
const STEP_COST = 16;
const COST_BETWEEN_LOOKS = 512;
const UNLIMITED = 2 ** 29;

let budget: Budget | undefined;
let costUntilLook = UNLIMITED;

/** The budget holds until `work` returns, and not for what it leaves to a promise. */
export function withBudget<T>(given: Budget, work: () => T): T {
  [budget, costUntilLook] = [given, COST_BETWEEN_LOOKS];
  try {
    return work();
  } finally {
    budget = undefined;
  }
}

/** Called in every loop that a stylesheet can make long. It reads the clock only now and then. */
export function spend(cost = STEP_COST): void {
  if ((costUntilLook -= cost) > 0) return;
  costUntilLook = budget ? COST_BETWEEN_LOOKS : UNLIMITED;
  if (budget && performance.now() > budget.endsAt) overrunBudget();
}

export function spendOnFile(bytes: number): void {
  if (budget && (bytes > budget.maxBytes || performance.now() > budget.endsAt)) overrunBudget();
}

/** Converting markup for a phone or to Markdown cannot be interrupted, and costs far more for each byte than reading. */
const CONVERSION_FACTOR = 64;

export function spendOnConversion(countCharacters: () => number): void {
  if (budget) spendOnFile(CONVERSION_FACTOR * countCharacters());
}

export function overrunBudget(): never {
  if (budget) budget.isSpent = true;
  throw new Error('The work is over its budget');
}
