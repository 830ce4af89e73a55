// Decides which form of a source a request gets. It reads no file and renders nothing.
import { isFeedOrSitemap } from '../catalog/feeds.js';
import { weightOf } from '../devices/accept.js';
import { publicError, TrifoldError } from '../engine/errors.js';
import { HTML_TYPE, WML_TYPE } from '../render/page.js';
import { FORMATS, type FormatName, type Offer } from '../config/formats.js';
import { profileFor } from '../config/profiles.js';
import { dtdFileName } from '../config/rules.js';
import { asPc, wantsXml, type Ask, type Client } from './ask.js';
import { isView, type Choice } from '../stylesheets/choose/choice.js';
import { makeVary, type Plan } from './plan.js';
import { readRestriction } from './site/route-restriction.js';
import { isRouted } from '../sources/source.js';
import { findNamedFormat, type Subject } from './subject.js';

export type Decision =
  /** A page, or its JSON, CSV or Markdown. */
  | { kind: 'page'; plan: Plan }
  /** The source's own bytes. */
  | { kind: 'original' }
  | { kind: 'refuse'; error: unknown };

const ORIGINAL: Decision = { kind: 'original' };
const XML_TYPE = 'application/xml';

export function decide(ask: Ask, subject: Subject): Decision {
  const { source } = subject;
  if (source.type === 'static') return ORIGINAL;
  const offers = listOffers(ask, subject);
  const named = findNamedFormat(ask, source);
  if (named === 'xml') return offers.includes(named) ? ORIGINAL : decideUsual(ask, subject, offers);
  if (named) {
    const choice = offers.includes(named) ? subject.formatChoices.get(named) : undefined;
    const client = asPc(ask.client, ask.client.languages ? 'Accept-Language' : '');
    if (choice) return planPage(ask, subject, { client, choice, format: named });
    const error =
      subject.error ?? publicError('not-found', `This address has no ${FORMATS[named].title} form.`);
    return { kind: 'refuse', error };
  }
  const usual = decideUsual(ask, subject, offers);
  return ask.client.accepts ? decideByAccept(ask, subject, offers, usual) : usual;
}

/** The forms in which a document's bytes or records may leave the server, besides its page. Nothing else grants that. */
function listOffers({ overrides }: Ask, subject: Subject): Offer[] {
  const { source, choice, config, defaultFormats, isPrivate } = subject;
  const rule = choice.stylesheets && choice.rule;
  const stated = source.route?.route.rule.format;
  // An application may have JSON of its own at the address, so it gets ours only if the site lists that.
  const listed = config.formats ?? (overrides?.url === undefined ? defaultFormats : []);
  const showsAllRecords = !isPrivate || (choice.stylesheets !== undefined && isView(choice));
  const formats = overrides?.hasNoAddress
    ? []
    : listed.filter((format) => showsAllRecords || !FORMATS[format].isData);
  const isPartial =
    readRestriction(source.route, rule?.params ?? source.route?.route.rule.params) !== undefined;
  if (stated) return [stated, ...formats];
  return source.kind === 'folder' || isRouted(source) || isPartial ? formats : [...formats, 'xml'];
}

/** What a client gets that names no format: the page, or for a program the XML if the document is for browsers. */
function decideUsual(ask: Ask, subject: Subject, offers: Offer[]): Decision {
  const { client } = ask;
  const { source, choice, prolog, error, doctypeLine: line } = subject;
  if (wantsXml(ask) && offers.includes('xml')) return ORIGINAL;
  if (choice.stylesheets && getsPage(client, choice, subject)) {
    const formats = offers.filter((offer) => offer !== 'xml');
    return planPage(ask, subject, {
      client,
      choice,
      formats: ask.overrides?.url === undefined ? formats : [],
    });
  }
  if (!offers.includes('xml')) return refuseFormat('XML');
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
  const { formats = [], ranges = [] } = ask.client.accepts ?? {};
  const weigh = (mediaType: string): number => weightOf(ranges, mediaType);
  const usualType =
    usual.kind === 'page'
      ? guessPageType(ask.client, subject)
      : subject.source.type === 'html'
        ? HTML_TYPE
        : XML_TYPE;
  const preferred = formats.filter((format): format is FormatName => {
    if (format === 'xml' || !offers.includes(format)) return false;
    const { isData, mediaType } = FORMATS[format];
    return isData
      ? subject.source.type !== 'html' && weigh(mediaType) > weigh(usualType)
      : weigh(mediaType) >= weigh(HTML_TYPE);
  });
  for (const format of preferred) {
    if (FORMATS[format].mediaType === usualType) return usual;
    const choice = subject.formatChoices.get(format);
    const client = asPc(ask.client, makeVary(usual.kind === 'page' ? usual.plan : { client: ask.client }));
    if (choice) return planPage(ask, subject, { client, choice, format });
  }
  if (weigh(usualType) > 0 || !(preferred.length || (subject.isPrivate && !wantsXml(ask)))) return usual;
  // JSON and CSV both need a list of items, so if one cannot be made, neither can.
  const lacksItems = preferred.some((format) => FORMATS[format].isData);
  const others = offers.filter(
    (offer) => offer === 'xml' || !(FORMATS[offer].isData ? lacksItems : preferred.includes(offer)),
  );
  const types = subject.choice.stylesheets ? [usualType, guessPageType(ask.client, subject)] : [usualType];
  return { kind: 'refuse', error: subject.error ?? notAcceptable(types, others) };
}

/** Only its result tells for certain what a stylesheet makes. This goes by its xsl:output and the device's profile. */
function guessPageType({ device, abilities }: Client, { config, declaredType }: Subject): string {
  return (
    declaredType ??
    (profileFor(config.profiles[device], abilities).OutputFileType === 'WML' ? WML_TYPE : HTML_TYPE)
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

function refuseFormat(title: string): Decision {
  const cause = `It is not offered as ${title}; to offer it, list that in the formats of its rule or route`;
  return { kind: 'refuse', error: new TrifoldError({ code: 'forbidden', cause }) };
}

export function notAcceptable(types: string[], offers: Offer[]): TrifoldError {
  const all = [...types, ...offers.map((offer) => (offer === 'xml' ? XML_TYPE : FORMATS[offer].mediaType))];
  return publicError('not-acceptable', `This address offers ${[...new Set(all)].join(', ')}.`);
}
