// How libxslt writes a result. In HTML its line breaks show, as the spaces between inline boxes.
import { isCharsetMeta } from '../../output/html/writer.js';
import { indented } from '../../output/indent.js';
import { isHtml, isText, type OutputSettings, type Result } from '../../output/result.js';
import {
  attributeOf,
  element,
  END,
  endOfElement,
  isRaw,
  isStart,
  start,
  type Events,
  type Start,
  type XmlEvent,
} from '../../xml/events.js';
import type { Name } from '../../xml/names.js';
import { asXhtml1, isXhtml1, needsEndTag } from './xhtml.js';

/** The elements that libxml2 knows, and does not take for inline ones. */
const BLOCK = new RegExp(
  `^(${`address area base blockquote body caption center col colgroup dd dir div dl dt fieldset form frame frameset h[1-6] head hr html
  isindex legend li link menu meta noframes noscript ol optgroup option p param pre style table tbody td tfoot th thead title tr ul
  bgsound keygen noembed plaintext source track wbr`.replace(/\s+/g, '|')})$`,
  'i',
);
const ADDRESS = /^(href|src|action)$/i;

const html401 = (kind: string, dtd: string): OutputSettings => ({
  'doctype-public': `-//W3C//DTD HTML 4.01${kind && ' '}${kind}//EN`,
  'doctype-system': `http://www.w3.org/TR/${dtd}.dtd`,
});
const HTML_5 = { version: '5', 'doctype-system': undefined };
/** The DOCTYPE that each version of xsl:output stands for. It decides between quirks and standards mode. */
const DOCTYPES: [RegExp, OutputSettings][] = [
  [/^5$/, HTML_5],
  [/^4\.01frame$/i, html401('Frameset', '1999/REC-html401-19991224/frameset')],
  [/^4\.01strict$/i, html401('', '1999/REC-html401-19991224/strict')],
  [/^4\.01(trans)?$/i, html401('Transitional', '1999/REC-html401-19991224/loose')],
  [/^4\.0frame$/i, html401('Frameset', 'html4/frameset')],
  [/^4\.0strict$/i, html401('', 'html4/strict')],
  [/^4\.0(trans)?$/i, html401('Transitional', 'html4/loose')],
  [/^3\.2$/, { 'doctype-public': '-//W3C//DTD HTML 3.2//EN' }],
];
const OF_UNKNOWN_VERSION = {
  'doctype-public': '-//W3C//DTD HTML 4.0 Transitional//EN',
  'doctype-system': 'http://www.w3.org/TR/REC-html40/loose.dtd',
};

/** `addsContentTypeMeta` is for xsltproc, which writes a Content-Type meta, whereas browsers write <meta charset>. */
export function laidOut(made: Result, { addsContentTypeMeta = false } = {}): Result {
  const result = withKnownMethod(made);
  const { events, output } = result;
  if (isText(result)) return result;
  if (!isHtml(result)) {
    const whole = isXhtml1(output) ? asXhtml1(events, output.encoding ?? 'UTF-8') : events;
    const placed = output.indent === 'yes' ? indented(whole) : whole;
    return {
      ...result,
      events: isXhtml1(output) ? withEndTags(placed) : placed,
      output: { ...output, indent: 'no' },
    };
  }
  return {
    keepsControls: true,
    ...result,
    events: layOutHtml(
      withCharsetMeta(events, output.encoding ?? 'UTF-8', addsContentTypeMeta),
      output.indent !== 'no',
    ),
    output: { ...output, version: undefined, ...doctypeFor(output) },
  };
}

/** An empty text keeps a writer from joining an element's two tags into one. */
function withEndTags(events: Events): Events {
  return events.flatMap((event, at) =>
    isStart(event) && events[at + 1] === END && needsEndTag(event.name) ? [event, ''] : event,
  );
}

function withKnownMethod(result: Result): Result {
  const { output } = result;
  return output.method === 'xhtml' ? { ...result, output: { ...output, method: undefined } } : result;
}

function doctypeFor(output: OutputSettings): OutputSettings | undefined {
  const { version, method, 'doctype-public': publicId, 'doctype-system': systemId } = output;
  if (publicId === undefined && systemId === 'about:legacy-compat') return HTML_5;
  if (version === undefined || (publicId ?? systemId) !== undefined) return undefined;
  return DOCTYPES.find(([known]) => known.test(version))?.[1] ?? (method ? OF_UNKNOWN_VERSION : undefined);
}

function withEscapedAddresses(event: Start): Start {
  if (event.name.uri || !event.attributes.some(({ value }) => /[\0- ]/.test(value))) return event;
  const attributes = event.attributes.map(({ name, value }) => {
    const isAddress =
      ADDRESS.test(name.qualified) || /^a name$/i.test(`${event.name.local} ${name.qualified}`);
    return { name, value: isAddress ? escapedAddress(value) : value };
  });
  return start(event.name, attributes, event.namespaces);
}

/** Spaces and controls are escaped, but for those at the start. */
function escapedAddress(address: string): string {
  return address.replace(/[^\0- ].*/s, (rest) => rest.replace(/[\0- ]/g, encodeURIComponent));
}

/** The position of the first head element, or -1. */
function findHead(events: Events): number {
  for (let at = 0; at < events.length; at += 1) {
    const event = events[at];
    if (isStart(event) && event.name.local.length === 'head'.length && /^head$/i.test(event.name.local))
      return at;
  }
  return -1;
}

/** The meta counts as a child of the head, and so changes where lines break. */
function withCharsetMeta(events: Events, charset: string, addsContentTypeMeta: boolean): Events {
  const head = findHead(events);
  if (head < 0) return events;
  const end = endOfElement(events, head);
  if (addsContentTypeMeta && !events.slice(head, end).some(isContentTypeMeta)) {
    const meta = element('meta', { 'http-equiv': 'Content-Type', content: `text/html; charset=${charset}` });
    return events.toSpliced(head + 1, 0, ...meta);
  }
  const own = events.slice(0, end).findIndex((event, at) => at > head && isCharsetMeta(event));
  if (own < 0) return events.toSpliced(head + 1, 0, ...element('meta', { charset }));
  const { name, attributes } = events[own] as Start;
  const corrected = attributes.map((attribute) => {
    const value = attribute.value.replace(/(?<=charset=)[^\s;]*/i, charset);
    return { ...attribute, value: /^charset$/i.test(attribute.name.local) ? charset : value };
  });
  return events.with(own, start(name, corrected));
}

function isContentTypeMeta(event: XmlEvent): boolean {
  return isStart(event) && /^content-type$/i.test(attributeOf(event, 'http-equiv') ?? '');
}

interface OpenElement {
  rules: BreakRules;
  children: number;
  /** Where the break after its start tag would go, if its first child is no text. */
  firstBreak: number;
}

interface BreakRules {
  isBlock: boolean;
  /** No line break is added inside the element. */
  keepsLines: boolean;
}

const NO_BREAK = -1;
const NO_BREAKS: BreakRules = { isBlock: false, keepsLines: true };
const rulesByName = new WeakMap<Name, BreakRules>();

/**
 * Escapes addresses, gives end tags to empty elements in a namespace, and adds line breaks, all in one pass.
 * A block with several children gets a break inside each of its tags, and any block one after it; none beside text.
 */
function layOutHtml(events: Events, breaksLines: boolean): XmlEvent[] {
  const written: XmlEvent[] = [];
  const open: OpenElement[] = [];
  let parent: OpenElement = { rules: NO_BREAKS, children: 0, firstBreak: NO_BREAK };
  let followsText = false;
  for (let at = 0; at < events.length; at += 1) {
    const event = events[at] as XmlEvent;
    const next = at + 1 < events.length ? events[at + 1] : END;
    const isText = isCharacters(event);
    if (event === END) {
      const { rules, children, firstBreak } = parent;
      if (rules.isBlock && children > 1 && !rules.keepsLines) {
        if (firstBreak !== NO_BREAK) written[firstBreak] = '\n';
        if (!followsText) written.push('\n');
      }
      written.push(END);
      parent = open.pop() as OpenElement;
      if (rules.isBlock && next !== END && !isCharacters(next) && !parent.rules.keepsLines)
        written.push('\n');
    } else if (isStart(event)) {
      parent.children += 1;
      open.push(parent);
      written.push(event.attributes.length ? withEscapedAddresses(event) : event);
      const rules = breaksLines ? rulesFor(event.name) : NO_BREAKS;
      // An empty string is the placeholder for a line break. It also stops the writer from writing <a/>.
      const mayBreak = rules.isBlock && next !== END && !isCharacters(next);
      parent = { rules, children: 0, firstBreak: mayBreak ? written.length : NO_BREAK };
      if (mayBreak || (next === END && event.name.uri)) written.push('');
    } else {
      if (!(isText && followsText)) parent.children += 1;
      written.push(event);
    }
    followsText = isText;
  }
  return written;
}

function rulesFor(name: Name): BreakRules {
  let rules = rulesByName.get(name);
  if (!rules) {
    // For keepsLines, libxml2 means p, pre and param, but looks only at the first letter.
    rules = { isBlock: !name.uri && BLOCK.test(name.local), keepsLines: name.local.startsWith('p') };
    rulesByName.set(name, rules);
  }
  return rules;
}

function isCharacters(event: XmlEvent | undefined): boolean {
  return typeof event === 'string' || isRaw(event);
}
