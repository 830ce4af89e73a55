// What an operator should know of the view before the first visitor comes.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MEGABYTE } from '../../engine/units.js';
import { flagsOf } from '../../site/config/flags.js';
import { isDocument } from '../../site/files/site-files.js';
import type { Log } from '../../site/log.js';
import type { SchemaAndGuess } from '../pipeline/pipeline.js';
import { isView } from '../pipeline/choice.js';
import type { Site } from '../pipeline/site.js';

const MOST_DOCUMENTS = 10;
const LARGEST = 4 * MEGABYTE;

/** To guess at a catalog has its costs pointed out. Those that are left out here have that on their first visit. */
export async function reportGuesses(site: Site, log: Log): Promise<void> {
  const { onlyDocument, catalogs, isPlain } = site.layout;
  if (onlyDocument !== undefined) {
    const { guessed, heading } = await guessAt(site, onlyDocument);
    if (guessed?.item) log.info({}, `The view shows it as if given: ${flagsOf({ heading, ...guessed })}`);
    else if (guessed) log.info({}, 'The view finds no list in it; --item names one');
  } else if (isPlain && !site.upstream) {
    const isSmall = (name: string): boolean =>
      (statSync(join(catalogs, name), { throwIfNoEntry: false })?.size ?? Infinity) < LARGEST;
    const paths = readdirSync(catalogs).filter(isDocument).slice(0, MOST_DOCUMENTS).filter(isSmall);
    for (const path of paths) await guessAt(site, path);
  }
}

/** If the document has no page, its first request will say why. */
async function guessAt(site: Site, path: string): Promise<SchemaAndGuess> {
  const plan = await site.planner.plan({ path }, { device: 'PC' }).catch(() => undefined);
  const isGuessed = plan && (site.layout.onlyDocument ?? isView(plan.choice));
  return isGuessed ? site.pages.querySchema(plan).catch(() => ({})) : {};
}
