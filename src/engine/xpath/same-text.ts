// Compares string values one text node at a time, and stops at the first difference. Stylesheets often use "=" on
// large elements, whose texts usually differ early.
import { ELEMENT, TEXT } from '../xml/tree.js';
import { endOf, kindOf, valueOf } from './nodes.js';

/** Whether a node's string value is this text. */
export function hasText(node: number, text: string): boolean {
  if (kindOf(node) > ELEMENT) return valueOf(node) === text;
  let length = 0;
  for (let at = node + 1, end = endOf(node); at < end; at += 1) {
    if (kindOf(at) !== TEXT) continue;
    const piece = valueOf(at);
    if (!text.startsWith(piece, length)) return false;
    length += piece.length;
  }
  return length === text.length;
}

export function haveSameText(one: number, other: number): boolean {
  if (one === other) return true;
  if (kindOf(other) > ELEMENT) return hasText(one, valueOf(other));
  if (kindOf(one) > ELEMENT) return hasText(other, valueOf(one));
  const [oneEnd, otherEnd] = [endOf(one), endOf(other)];
  // What has been read of each node, and has not been compared yet.
  let [left, right] = ['', ''];
  for (let a = one + 1, b = other + 1; ;) {
    for (; !left && a < oneEnd; a += 1) if (kindOf(a) === TEXT) left = valueOf(a);
    for (; !right && b < otherEnd; b += 1) if (kindOf(b) === TEXT) right = valueOf(b);
    if (!left || !right) return left === right;
    if (!(left.length < right.length ? right.startsWith(left) : left.startsWith(right))) return false;
    const compared = Math.min(left.length, right.length);
    left = left.slice(compared);
    right = right.slice(compared);
  }
}
