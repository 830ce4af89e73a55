// Under a DOCTYPE of XHTML 1.0, libxml2 writes XML that a parser of HTML can read too (that standard's appendix C).
import { BOOLEAN_ATTRIBUTE } from '../../output/html/vocabulary.js';
import { isCharsetMeta } from '../../output/html/writer.js';
import type { OutputSettings } from '../../output/result.js';
import { attributeOf, END, isStart, start, type Events, type Start } from '../../xml/events.js';
import { nameOf, XHTML_NAMESPACE, XML_NAMESPACE, type Name } from '../../xml/names.js';

const PUBLIC_ID = /^-\/\/W3C\/\/DTD XHTML 1\.0 (Strict|Frameset|Transitional)\/\/EN$/;
const SYSTEM_ID = /^http:\/\/www\.w3\.org\/TR\/xhtml1\/DTD\/xhtml1-(strict|frameset|transitional)\.dtd$/;
const ALWAYS_EMPTY = /^(area|base|basefont|br|col|frame|hr|img|input|isindex|link|meta|param)$/;
const NAME_IS_ID = /^(a|p|div|img|map|applet|form|frame|iframe)$/;

export function isXhtml1(output: OutputSettings): boolean {
  return PUBLIC_ID.test(output['doctype-public'] ?? '') || SYSTEM_ID.test(output['doctype-system'] ?? '');
}

export function needsEndTag({ prefix, uri, local }: Name): boolean {
  return prefix !== '' || (uri !== '' && uri !== XHTML_NAMESPACE) || !ALWAYS_EMPTY.test(local);
}

export function asXhtml1(events: Events, charset: string): Events {
  const completed = events.map((event) => (isStart(event) ? withTwinAttributes(event) : event));
  const at = events.findIndex((event) => isStart(event) && event.name.local === 'head');
  if (at < 0 || events.some(isCharsetMeta)) return completed;
  const { prefix, uri } = (events[at] as Start).name;
  const meta = start(nameOf('meta', prefix ? '' : uri), [
    { name: nameOf('http-equiv'), value: 'Content-Type' },
    { name: nameOf('content'), value: `text/html; charset=${charset}` },
  ]);
  return completed.toSpliced(at + 1, 0, meta, END);
}

function withTwinAttributes(event: Start): Start {
  const twin = (from: string, name: Name): Start['attributes'] => {
    const value = attributeOf(event, from);
    return value === undefined || attributeOf(event, name.qualified) !== undefined ? [] : [{ name, value }];
  };
  const attributes = [
    ...event.attributes.map(({ name, value }) => ({
      name,
      value: !value && BOOLEAN_ATTRIBUTE.test(name.qualified) ? name.qualified : value,
    })),
    ...(NAME_IS_ID.test(event.name.local) ? twin('name', nameOf('id')) : []),
    ...twin('lang', nameOf('xml:lang', XML_NAMESPACE)),
    ...twin('xml:lang', nameOf('lang')),
  ];
  return start(event.name, attributes, event.namespaces);
}
