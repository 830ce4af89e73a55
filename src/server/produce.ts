// Carries out a decision: it makes the page, or finds the bytes that are to be sent.
import type Send from '@fastify/send';
import { getQuality } from '../devices/accept.js';
import { chooseFormat, IMAGE_TYPES, type Reduction } from '../devices/phone/image-format.js';
import { publicError } from '../engine/errors.js';
import { onDemand } from '../engine/on-demand.js';
import { readColorDepth, readImageSize, refuseBadProfile } from '../render/page-query.js';
import { toPage, type Page } from '../render/page.js';
import { FORMATS } from '../config/formats.js';
import type { ColorDepth } from '../config/model.js';
import { getRelativeRoot } from '../sources/files/catalog-list.js';
import { parseVariantName } from '../sources/files/language-variants.js';
import { WEB_ROOT } from '../sources/files/site-url.js';
import type { Download } from '../sources/origin/copy.js';
import { wantsXml, type Ask } from './ask.js';
import { notAcceptable, type Decision } from './decide.js';
import { createWithheldError, type FileVerdict } from './site/guard.js';
import type { Negotiation, Plan } from './plan.js';
import type { Redirect } from './resolve.js';
import type { Site } from './site/site.js';
import { isRouted, toDocument, type Source } from '../sources/source.js';

const send = onDemand('@fastify/send') as () => typeof Send;

/** `negotiation` is undefined for a static file, which every client gets alike. */
export type Answer =
  | Redirect
  /** A page, a format or a reduced image. `plan` is set if it was made from a document. */
  | { kind: 'page'; page: Page; plan?: Plan; negotiation: Negotiation }
  /** `edited` replaces the file's bytes if the polyfill was inserted or a WML file was converted to UTF-8. */
  | ({
      kind: 'file';
      source: Source;
      neutralPath: string;
      edited?: Page;
      negotiation?: Negotiation;
    } & FileVerdict)
  | { kind: 'bytes'; download: Download; negotiation: Negotiation };

export async function produce(site: Site, ask: Ask, source: Source, decision: Decision): Promise<Answer> {
  if (decision.kind === 'refuse') throw decision.error;
  if (decision.kind === 'page') return producePage(site, ask, decision);
  if (source.type === 'static' && isRouted(source)) return produceRoutedFile(site, ask, source);
  const { client } = ask;
  const depth =
    source.type === 'static' && !source.variants ? readColorDepth(ask.query, source.path) : undefined;
  if (depth)
    return { kind: 'page', page: await reduceImage(site, ask, source, depth), negotiation: { client } };
  if (source.kind !== 'bytes') return findFile(site, ask, source);
  if (source.type !== 'html') await site.guard.assertSendable(source, source.download);
  return { kind: 'bytes', download: source.download, negotiation: { client } };
}

async function producePage(
  site: Site,
  ask: Ask,
  { plan, ifUnacceptable }: Decision & { kind: 'page' },
): Promise<Answer> {
  refuseBadProfile(ask.query, plan.choice);
  const page = await site.pages.getForQuery(plan, ask.query);
  const { ranges = [] } = ask.client.accepts ?? {};
  const isAccepted = (): boolean =>
    getQuality(ranges, page.mediaType) > 0 || (/[/+]xml$/.test(page.mediaType) && wantsXml(ask));
  if (ifUnacceptable && !isAccepted()) throw ifUnacceptable(page.mediaType);
  // Only an HTML page has Markdown, and only the result shows whether a stylesheet makes HTML.
  if (plan.format === 'markdown' && page.mediaType !== FORMATS.markdown.mediaType) {
    if (ask.format) throw publicError('not-found', 'This address has no Markdown form.');
    if (!isAccepted()) throw notAcceptable([page.mediaType], []);
  }
  return { kind: 'page', page, plan, negotiation: plan };
}

/** The source of a route with for="none". It gets no polyfill, conversion or reduction. */
async function produceRoutedFile(site: Site, { client }: Ask, source: Source): Promise<Answer> {
  const dependsOnDevice = site.config.current().routes.some(({ rule }) => rule.profile);
  const negotiation = { client: dependsOnDevice ? client : { ...client, vary: '' } };
  if (source.kind !== 'bytes') {
    const { file, verdict } = await judgeFile(site, source);
    return { kind: 'file', source, neutralPath: file, negotiation, ...verdict };
  }
  await site.guard.assertSendable(source, source.download);
  const { bytes: body, charset } = source.download;
  // An origin's file may be of any type, but a remote source is always XML.
  const mediaType =
    (source.name.startsWith(WEB_ROOT) && send().mime.getType(source.name)) || 'application/xml';
  return { kind: 'page', page: toPage({ mediaType, charset, body }), negotiation };
}

/** Throws if a local file must not be sent. `file` is its path in catalogs/ or data/. */
async function judgeFile(site: Site, source: Source): Promise<{ file: string; verdict: FileVerdict }> {
  const { name } = toDocument(source);
  const verdict = await site.guard.judgeFile({ ...source, name });
  if (verdict.why) throw createWithheldError(name, verdict.why);
  return { file: name.slice(name.indexOf('/') + 1), verdict };
}

async function findFile(site: Site, ask: Ask, source: Source): Promise<Answer> {
  const { file, verdict } = await judgeFile(site, source);
  const neutralPath = parseVariantName(file, site.config.current().languages)?.document ?? file;
  const isRaw = source.type !== 'html' && wantsXml(ask);
  const edited = isRaw
    ? undefined
    : ((await site.webRoot.readDeck(file)) ??
      (await site.pages.getPolyfilled(file, getRelativeRoot(file), neutralPath)));
  // A folder may have one index file for phones and another for browsers.
  const isSameForAll = source.type === 'static' && !source.variants && !ask.path.endsWith('/');
  const negotiation = isSameForAll ? undefined : { client: ask.client, source: source.variants && source };
  return { kind: 'file', source, neutralPath, edited, negotiation, ...verdict };
}

function reduceImage(site: Site, { query, client }: Ask, source: Source, depth: ColorDepth): Promise<Page> {
  const pixels = readImageSize(query);
  const format = chooseFormat(pixels && depth === '64K' ? 'photo' : depth, client.images);
  if (!format)
    throw publicError('not-acceptable', `Accept allows none of ${Object.values(IMAGE_TYPES).join(', ')}.`);
  const reduction: Reduction = { depth, format, pixels };
  return site.pages.getImage(source, client.device, reduction);
}
