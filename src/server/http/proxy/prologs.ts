import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../../../engine/units.js';
import type { Prolog } from '../../../engine/xml/document.js';

/** How the origin's last answer for each target began, or false if it was no document. It only guides a guess. */
export class Prologs extends LRUCache<string, Prolog | false> {
  constructor() {
    super({
      maxSize: 8 * MEGABYTE,
      sizeCalculation: (prolog, target) => 100 + 2 * (target.length + JSON.stringify(prolog).length),
    });
  }
}
