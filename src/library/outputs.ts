// Converts a transform's result to the text, bytes and DOM nodes that a caller receives.
import { badArgument } from '../engine/errors.js';
import { isHtml, isText, type Result } from '../engine/output/result.js';
import { decodeText, utf8SlicesOf } from '../engine/platform.js';
import { buildDom, isDomNode, type DomDocument } from '../engine/xml/dom.js';
import { isRaw, textIn, type Events } from '../engine/xml/events.js';
import { eventsIn } from '../engine/xml/markup.js';
import { XHTML_NAMESPACE } from '../engine/xml/names.js';
import { writeXml } from '../engine/xml/write.js';
import type { Secondary } from '../engine/xslt/library/secondary.js';
import { describeType } from './arguments.js';
import type { Output } from './types.js';

export function toOutput(
  { body: bytes, charset = 'UTF-8', mediaType }: { body: Uint8Array; charset?: string; mediaType: string },
  resultOf: (text: string) => Result,
): Output {
  const text = charset === 'UTF-8' ? utf8SlicesOf(bytes)() : decodeText(bytes, charset);
  // toDom is not enumerable, so that an output stays plain data that can be cloned and compared.
  return Object.defineProperty({ text, bytes, mediaType }, 'toDom', {
    value: (document: unknown) => toDom(resultOf(text), document),
  }) as Output;
}

function toDom(result: Result, given: unknown): unknown {
  if (!isDomNode(given) || !('createDocumentFragment' in given))
    throw badArgument(`toDom needs a DOM's document, not ${describeType(given)}`);
  const document = given as DomDocument & { contentType?: string };
  const isForHtml = document.contentType === 'text/html' ? result.output.method !== 'xml' : isHtml(result);
  const maker = Object.assign(Object.create(null) as DomDocument, {
    createElementNS: (uri: string, name: string) =>
      uri || !isForHtml
        ? document.createElementNS(uri || null, name)
        : document.createElementNS(XHTML_NAMESPACE, name.toLowerCase()),
    createAttributeNS: (uri: string, name: string) => document.createAttributeNS(uri || null, name),
    createTextNode: (text: string) => document.createTextNode(text),
    createComment: (text: string) => document.createComment(text),
    createProcessingInstruction: (target: string, text: string) =>
      document.createProcessingInstruction(target, text),
  });
  const fragment = document.createDocumentFragment();
  buildDom(eventsForDom(result), maker, fragment);
  return fragment;
}

/** Text written with disable-output-escaping is parsed into nodes where it is well-formed. */
function eventsForDom(result: Result): Events {
  const { events } = result;
  if (isText(result)) return [textIn(events)];
  return events.some(isRaw) ? eventsIn(writeXml(events)) : events;
}

/** Returns one result for each href. A later result replaces an earlier one, unless it has `append` set. */
export function mergeByHref(results: Secondary[]): Secondary[] {
  const byHref = new Map<string, Secondary>();
  for (const result of results) {
    const before = result.append ? (byHref.get(result.href)?.events ?? []) : [];
    byHref.set(result.href, { ...result, events: [...before, ...result.events] });
  }
  return [...byHref.values()];
}
