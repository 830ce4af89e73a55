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
import type { Plan } from '../pipeline/plan.js';

const MOST_DOCUMENTS = 10;
const LARGEST = 4 * MEGABYTE;

/** To guess at a catalog has its costs pointed out. Those that are left out here have that on their first visit. */
export async function reportGuesses(site: Site, log: Log): Promise<void> {
  const { onlyDocument, catalogs, isPlain } = site.layout;
  if (onlyDocument !== undefined) {
    const { guessed, heading } = await schemaOf(site, await planOf(site, onlyDocument));
    if (guessed?.item) log.info({}, `The view shows it as if given: ${flagsOf({ heading, ...guessed })}`);
    else if (guessed) log.info({}, 'The view finds no list in it; --item names one');
  } else if (isPlain && !site.upstream) {
    const isSmall = (name: string): boolean =>
      (statSync(join(catalogs, name), { throwIfNoEntry: false })?.size ?? Infinity) < LARGEST;
    const paths = readdirSync(catalogs).filter(isDocument).slice(0, MOST_DOCUMENTS).filter(isSmall);
    for (const path of paths) {
      const plan = await planOf(site, path);
      if (plan && isView(plan.choice)) await schemaOf(site, plan);
    }
  }
}

/** If it has no page, the first request will say why. */
function planOf(site: Site, path: string): Promise<Plan | undefined> {
  return site.planner.plan({ path }, { device: 'PC' }).catch(() => undefined);
}

function schemaOf(site: Site, plan: Plan | undefined): Promise<SchemaAndGuess> {
  return site.pages.querySchema(plan).catch(() => ({}));
}
