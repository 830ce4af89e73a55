// Decides whether a request gets the page, another format or the XML. It reads no file and renders nothing.
import { isFeedOrSitemap } from '../catalog/feeds.js';
import { getQuality } from '../devices/accept.js';
import { publicError, TrifoldError } from '../engine/errors.js';
import { HTML_TYPE, WML_TYPE } from '../render/page.js';
import { FORMATS, OFFERS, type FormatName, type Offer } from '../config/formats.js';
import { resolveProfile } from '../config/profiles.js';
import { isForAll } from '../config/route-match.js';
import { dtdFileName } from '../config/rules.js';
import { asPc, wantsXml, type Ask, type Client } from './ask.js';
import { isView, type Choice } from '../stylesheets/choose/choice.js';
import { makeVary, type Plan } from './plan.js';
import { readRestriction } from './site/route-restriction.js';
import { isRouted } from '../sources/source.js';
import type { Subject } from './subject.js';

export type Decision =
  /** A page, or its JSON, CSV or Markdown. `ifUnacceptable` is the error if Accept does not take the result's type. */
  | { kind: 'page'; plan: Plan; ifUnacceptable?: (mediaType: string) => TrifoldError }
  /** The source's own bytes. */
  | { kind: 'original' }
  | { kind: 'refuse'; error: unknown };

const ORIGINAL: Decision = { kind: 'original' };
const XML_TYPE = 'application/xml';

export function decide(ask: Ask, subject: Subject): Decision {
  const { source, error } = subject;
  if (source.type === 'static') return ORIGINAL;
  const offers = listOffers(ask, subject);
  const named = ask.format ?? source.route?.route.rule.format;
  if (named && !offers.includes(named)) return refuseFormat(named);
  if (named === 'xml') return ORIGINAL;
  if (!named) return decideByAccept(ask, subject, offers, decideDefault(ask, subject, offers));
  const choice = subject.formatChoices.get(named);
  const client = asPc(ask.client, ask.client.languages ? 'Accept-Language' : '');
  if (choice) return planPage(ask, subject, { client, choice, format: named });
  return {
    kind: 'refuse',
    error: error ?? publicError('not-found', `This address has no ${FORMATS[named].title} form.`),
  };
}

/** The formats in which a document's bytes or records may leave the server, besides its page. Nothing else grants that. */
function listOffers({ overrides }: Ask, subject: Subject): Offer[] {
  const { source, choice, config, defaultFormats, isPrivate } = subject;
  const rule = (choice.stylesheets && choice.rule) ?? source.route?.route.rule;
  const isPageOnly = isForAllClients(subject);
  // With `sendXml`, the application may serve its own JSON at this URL, so only configured formats are offered.
  const defaults = overrides?.url === undefined ? defaultFormats : [];
  const listed: Offer[] =
    rule?.formats ?? config.formats ?? defaults.filter((name) => !isPageOnly || !FORMATS[name].isData);
  // The site-wide `formats` does not apply to a private file, such as one in data/. Only its rule's or route's does.
  const isOpen = !isPrivate || rule?.formats !== undefined;
  const hasWholeXml =
    (source.kind === 'file' || source.kind === 'bytes') && !readRestriction(source.route, rule?.params);
  const isAllowed = (offer: Offer): boolean => {
    if (offer === source.route?.route.rule.format) return true;
    if (offer === 'xml' && !isRouted(source)) return hasWholeXml && (!isPageOnly || listed.includes(offer));
    if (offer === 'xml') return hasWholeXml && isOpen && listed.includes(offer);
    if (overrides?.isUnrepeatable || !listed.includes(offer)) return false;
    return isOpen || !FORMATS[offer].isData || (choice.stylesheets !== undefined && isView(choice));
  };
  return OFFERS.filter(isAllowed);
}

/** Whether the document is for="all". If parsing failed, no stylesheet was chosen, so the route's `for` is used. */
function isForAllClients({ source: { type, route }, choice, error }: Subject): boolean {
  if (choice.stylesheets) return choice.audience === 'all' && type !== 'html';
  return error !== undefined && route !== undefined && isForAll(route.route);
}

/** The default response is the page. With for="browsers", other clients get the XML. */
function decideDefault(ask: Ask, subject: Subject, offers: Offer[]): Decision {
  const { client } = ask;
  const { source, choice, prolog, error, doctypeLine: line } = subject;
  const hasXml = offers.includes('xml');
  if (hasXml && wantsXml(ask)) return ORIGINAL;
  if (choice.stylesheets && (!hasXml || isRouted(source) || getsPage(client, choice, subject))) {
    const formats = ask.overrides?.url === undefined ? offers.filter((offer) => offer !== 'xml') : [];
    return planPage(ask, subject, { client, choice, formats });
  }
  if (!hasXml) return error ? { kind: 'refuse', error } : refuseFormat('xml');
  // A file that cannot be parsed is still sent to a client that would get its bytes anyway.
  const getsBytes =
    !subject.hasView || client.reader === 'embedded' || (prolog && client.reader !== 'browser');
  if (error && !getsBytes) return { kind: 'refuse', error };
  if (choice.stylesheets || !choice.unmatched || source.kind !== 'file' || prolog?.systemId === undefined)
    return ORIGINAL;
  const cause = `No rule in the configuration matches the DTD ${dtdFileName(prolog.systemId)}.`;
  return { kind: 'refuse', error: error ?? publicError('unmatched-dtd', cause, { file: source.name, line }) };
}

function getsPage({ reader }: Client, { audience, isDefaultView }: Choice, { prolog }: Subject): boolean {
  if (audience === 'all' || reader === 'browser') return true;
  // A frame or a script that loads plain XML wants its data, and a crawler wants a feed as it is.
  if (reader === 'embedded') return !isDefaultView;
  return reader === 'crawler' && !(prolog && isFeedOrSitemap(prolog));
}

/** JSON and CSV must rank above the usual response. Markdown need only rank as high as HTML, since no browser names it. */
function decideByAccept(ask: Ask, subject: Subject, offers: Offer[], usual: Decision): Decision {
  if (!ask.client.accepts || ask.overrides?.isUnrepeatable) return usual;
  const { formats, ranges } = ask.client.accepts;
  const weigh = (mediaType: string): number => getQuality(ranges, mediaType);
  const isHtml = subject.source.type === 'html';
  const pageType = guessPageType(ask.client, subject);
  const usualType = usual.kind === 'page' ? pageType : isHtml ? HTML_TYPE : XML_TYPE;
  const preferred = formats.filter((format): format is FormatName => {
    if (format === 'xml' || !offers.includes(format)) return false;
    const { isData, mediaType } = FORMATS[format];
    return isData ? !isHtml && weigh(mediaType) > weigh(usualType) : weigh(mediaType) >= weigh(HTML_TYPE);
  });
  for (const format of preferred) {
    if (FORMATS[format].mediaType === usualType) return usual;
    const choice = subject.formatChoices.get(format);
    const client = asPc(ask.client, makeVary(usual.kind === 'page' ? usual.plan : { client: ask.client }));
    if (choice) return planPage(ask, subject, { client, choice, format });
  }
  // JSON and CSV both need a list of items, so if one cannot be made, neither can.
  const lacksItems = preferred.some((format) => FORMATS[format].isData);
  const others = offers.filter(
    (offer) => offer === 'xml' || !(FORMATS[offer].isData ? lacksItems : preferred.includes(offer)),
  );
  if (usual.kind === 'page' && (isForAllClients(subject) || (subject.isPrivate && !wantsXml(ask))))
    return { ...usual, ifUnacceptable: (mediaType) => notAcceptable([mediaType], others) };
  if (!preferred.length || weigh(usualType) > 0) return usual;
  const types = subject.choice.stylesheets ? [usualType, pageType] : [usualType];
  return { kind: 'refuse', error: subject.error ?? notAcceptable(types, others) };
}

/** Only its result tells for certain what a stylesheet makes. This goes by its xsl:output and the device's profile. */
function guessPageType({ device, abilities }: Client, { config, declaredType }: Subject): string {
  return (
    declaredType ??
    (resolveProfile(config.profiles[device], abilities).OutputFileType === 'WML' ? WML_TYPE : HTML_TYPE)
  );
}

function planPage(
  { overrides }: Ask,
  { source, config, prolog, error, isMendable }: Subject,
  decided: Pick<Plan, 'client' | 'choice' | 'format' | 'formats'>,
): Decision {
  if (error && !(isMendable && isView(decided.choice))) return { kind: 'refuse', error };
  return { kind: 'page', plan: { source, config, prolog, ...decided, ...overrides } };
}

function refuseFormat(format: Offer): Decision {
  const cause = `It is not offered as ${format}; to offer it, list ${format} in --formats, or in formats on its rule or route`;
  return { kind: 'refuse', error: new TrifoldError({ code: 'forbidden', cause }) };
}

export function notAcceptable(types: string[], offers: Offer[]): TrifoldError {
  const all = [...types, ...offers.map((offer) => (offer === 'xml' ? XML_TYPE : FORMATS[offer].mediaType))];
  return publicError('not-acceptable', `This address offers ${[...new Set(all)].join(', ')}.`);
}
