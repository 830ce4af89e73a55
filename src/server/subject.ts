// Gathers what `decide` must know about a source. This reads documents and stylesheets, and never renders a page.
import { listDefaultFormats } from '../config/flags.js';
import { FORMATS, type FormatName } from '../config/formats.js';
import type { VersionedConfig } from '../config/model.js';
import { convertsHtml, resolveProfile } from '../config/profiles.js';
import { hasSource } from '../config/route-match.js';
import { WEB_ROOT } from '../sources/files/site-url.js';
import { asPc, type Ask } from './ask.js';
import { isView, type Choice, type NoChoice } from '../stylesheets/choose/choice.js';
import type { DocumentStart } from './site/chooser.js';
import type { Site } from './site/site.js';
import { isRouted, type Source } from '../sources/source.js';

export interface Subject extends DocumentStart {
  source: Source;
  config: VersionedConfig;
  /** What makes the page. */
  choice: Choice | NoChoice;
  /** What makes each format that the request mentions. One that cannot be made is there as undefined. */
  formatChoices: Map<FormatName, Choice | undefined>;
  /** The media type that the page's stylesheet declares, if the request mentions a format. */
  declaredType?: string;
  /** The formats that are offered if the configuration lists none. */
  defaultFormats: FormatName[];
  /** The document, or a file that it includes, cannot be fetched directly by URL. */
  isPrivate: boolean;
  hasView: boolean;
}

/** An HTML file needs no stylesheet. */
const CONVERSION: Choice = { stylesheets: [], audience: 'all' };

export async function describeSubject(
  site: Site,
  ask: Ask,
  source: Source,
  start: DocumentStart,
  choice: Choice | NoChoice,
): Promise<Subject> {
  const config = site.config.current();
  const subject: Subject = {
    source,
    config,
    choice,
    formatChoices: new Map(),
    defaultFormats: listDefaultFormats(site.mount),
    isPrivate: isRouted(source) && !hasOwnAddress(site, source),
    hasView: site.chooser.hasView,
    ...start,
  };
  const formats = listMentionedFormats(ask, source);
  if (source.type === 'html') {
    if (convertsHtml(resolveProfile(config.profiles[ask.client.device], ask.client.abilities)))
      subject.choice = CONVERSION;
    for (const format of formats)
      subject.formatChoices.set(format, FORMATS[format].isData ? undefined : CONVERSION);
  } else if (formats.length && source.type !== 'static') await addFormats(site, ask, subject, formats);
  return subject;
}

function listMentionedFormats(ask: Ask, source: Source): FormatName[] {
  const named = ask.format ?? source.route?.route.rule.format;
  return (named ? [named] : (ask.client.accepts?.formats ?? [])).filter((one) => one !== 'xml');
}

async function addFormats(site: Site, ask: Ask, subject: Subject, formats: FormatName[]): Promise<void> {
  const { source, prolog, config, choice, formatChoices } = subject;
  if (!prolog) return;
  const client = asPc(ask.client, '');
  const page = await site.chooser.choose(source, prolog, client, ask.overrides?.stylesheet);
  for (const format of formats) {
    const found = await site.chooser.chooseForFormat(format, source, prolog, page);
    formatChoices.set(format, found);
    if (!found || found.makesFormat || subject.isPartial || !FORMATS[format].isData) continue;
    const plan = { source, client, config, prolog, choice: found, format, ...ask.overrides };
    // If the document cannot be read, making the format will say why.
    const { hasItems, readsPrivateFiles = false } = await site.pages
      .querySchema(plan)
      .catch(() => ({ hasItems: true, readsPrivateFiles: false }));
    if (!hasItems) formatChoices.set(format, undefined);
    subject.isPrivate ||= readsPrivateFiles;
  }
  const last =
    choice.stylesheets && !isView(choice) && !choice.embedded ? choice.stylesheets.at(-1) : undefined;
  if (last)
    subject.declaredType = (await site.stylesheets.read(last).catch(() => undefined))?.stylesheet.mediaType;
}

/** Whether a route's source is a file of the web root whose own URL no redirect or route with a source takes over. */
function hasOwnAddress({ router }: Site, { kind, name }: Source): boolean {
  if (kind !== 'file' || !name.startsWith(WEB_ROOT)) return false;
  const covering = router.matchFile(name.slice(WEB_ROOT.length), 'PC')?.route;
  return !covering || !(hasSource(covering) || covering.redirect);
}
