// Logs at start-up what the built-in view guesses about the site's catalogs.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { hasFileType } from '../../sources/files/file-types.js';
import { MEGABYTE } from '../../engine/units.js';
import { writeFlags } from '../../config/flags.js';
import type { Log } from '../../common/log.js';
import type { SchemaAndGuess } from '../site/renderer.js';
import { askAsBrowser } from '../ask.js';
import { planFor } from '../handle.js';
import { fileSource, type Source } from '../../sources/source.js';
import { listFixedPaths } from '../../config/route-match.js';
import { encodeMatchedPath } from '../../config/route-patterns.js';
import { isView } from '../../stylesheets/choose/choice.js';
import type { Site } from '../site/site.js';

const MAX_DOCUMENTS = 10;
const MAX_DOCUMENT_BYTES = 4 * MEGABYTE;

/** Guessing logs the content that the view hides as private. A catalog skipped here logs that on its first request. */
export async function reportGuesses(site: Site, log: Log, getOrigin: () => string): Promise<void> {
  const { onlyDocument, catalogs } = site.layout;
  if (onlyDocument !== undefined) {
    const { guessed, heading } = await guessSchema(site, fileSource(onlyDocument));
    if (guessed?.item)
      log.info(
        {},
        `The built-in view guessed these flags, which you can change: ${writeFlags({ heading, ...guessed })}`,
      );
    else if (guessed)
      log.info({}, "The built-in view finds no list in this file; name the items' element with --item");
    if (guessed) log.info({}, describeFieldsPage(site, getOrigin()));
    return;
  }
  const isSmall = (file: string): boolean =>
    (statSync(file, { throwIfNoEntry: false })?.size ?? Infinity) < MAX_DOCUMENT_BYTES;
  const names = site.upstream || !existsSync(catalogs) ? [] : readdirSync(catalogs);
  let hasViewPages = false;
  for (const path of names.filter((name) => hasFileType(name, 'catalog')).slice(0, MAX_DOCUMENTS))
    if (isSmall(join(catalogs, path)))
      hasViewPages = Boolean((await guessSchema(site, fileSource(path))).isView) || hasViewPages;
  if (hasViewPages && site.options.dev) log.info({}, describeFieldsPage(site, getOrigin()));
  if (hasViewPages && (await site.guard.isMovedSite()))
    log.info(
      {},
      'This folder has an index file, so its XML can be downloaded with any private fields in it; --hide prevents that',
    );
  for (const path of listFixedPaths(site.config.current().routes).slice(0, MAX_DOCUMENTS)) {
    const match = site.router.match(`/${encodeMatchedPath(path)}`, 'PC');
    const file = match?.route.source && site.files().locate(match.route.source);
    if (match && file && isSmall(file)) await guessSchema(site, await site.router.loadSource(match));
  }
}

function describeFieldsPage({ options, mount }: Site, origin: string): string {
  const step = options.dev ? `open ${origin}` : 'start with --dev and open ';
  return `To correct titles, labels and what is public, ${step}${mount.basePath}/-/fields`;
}

/** Errors are ignored here, because the first request for the document will report them. */
async function guessSchema(site: Site, source: Source): Promise<SchemaAndGuess> {
  const plan = await planFor(site, askAsBrowser(''), source).catch(() => undefined);
  const isGuessed = plan && (site.layout.onlyDocument ?? isView(plan.choice));
  return isGuessed ? site.pages.querySchema(plan).catch(() => ({})) : {};
}
