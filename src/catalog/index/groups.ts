import { shareNumbers } from '../../engine/xml/shared-memory.js';

/** Lists of numbers, packed into shared memory so that every worker can read them. */
export interface Groups {
  /** Where each list starts in `members`, and where the last one ends. */
  starts: Uint32Array;
  members: Uint32Array;
}

export function toGroups(lists: Iterable<readonly number[]>): Groups {
  const starts = [0];
  const members: number[] = [];
  for (const list of lists) {
    for (const member of list) members.push(member);
    starts.push(members.length);
  }
  return { starts: shareNumbers(starts), members: shareNumbers(members) };
}

export function groupAt({ starts, members }: Groups, position: number): Uint32Array {
  return members.subarray(starts[position], starts[position + 1]);
}

export function sizeOfGroups({ starts, members }: Groups): number {
  return starts.byteLength + members.byteLength;
}
