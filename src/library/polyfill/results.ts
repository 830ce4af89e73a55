// As in Chromium, a result is serialized and then parsed into nodes by the browser's own parser.
import { writeAsDeclared } from '../../engine/output/as-declared.js';
import { identifiersOf, isHtml, isText, rootOf, type Result } from '../../engine/output/result.js';
import { xmlBytes } from '../../engine/output/xml.js';
import { utf8SlicesOf } from '../../engine/platform.js';
import { textIn } from '../../engine/xml/events.js';
import { XHTML_NAMESPACE } from '../../engine/xml/names.js';
import { escapeText } from '../../engine/xml/write.js';

const XHTML_DOCTYPE =
  '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd">';

export function toDocument(result: Result): Document {
  const parser = new DOMParser();
  if (!isText(result))
    return parser.parseFromString(toMarkup(result), isHtml(result) ? 'text/html' : 'application/xml');
  const body = `<body>\n<pre>${escapeText(textOf(result))}</pre>\n</body>`;
  const page = `${XHTML_DOCTYPE}<html xmlns="${XHTML_NAMESPACE}">\n<head><title/></head>\n${body}\n</html>`;
  return parser.parseFromString(page, 'application/xhtml+xml');
}

/** Throws if an XML result is not well-formed. */
export function toFragment(result: Result, owner: Document): DocumentFragment {
  const fragment = owner.createDocumentFragment();
  if (isText(result)) {
    fragment.append(textOf(result));
    return fragment;
  }
  if (isHtml(result))
    fragment.append(parseFragment(document.implementation.createHTMLDocument().body, toMarkup(result)));
  else {
    // Use a wrapper, because the parser drops html and body elements at the top level of a fragment.
    const { documentElement } = document.implementation.createDocument(null, 'result');
    const wrapper = parseFragment(documentElement, `<result>${toMarkup(result)}</result>`)
      .firstChild as Element;
    while (wrapper.firstChild) fragment.append(wrapper.firstChild);
  }
  return fragment;
}

/** Unlike with innerHTML, scripts in this fragment run when they are inserted into a page. */
function parseFragment(context: Element, markup: string): DocumentFragment {
  const range = context.ownerDocument.createRange();
  range.selectNodeContents(context);
  return range.createContextualFragment(markup);
}

function textOf({ events }: Result): string {
  return textIn(events).replace(/\n$/, '');
}

function toMarkup(result: Result): string {
  const { events, output } = result;
  const charset = 'UTF-8';
  const identifiers = identifiersOf(output);
  const bytes = isHtml(result)
    ? writeAsDeclared({ ...result, output: { ...output, encoding: charset } }, { keepsMeta: true })
    : xmlBytes(events, output, charset, {
        declaration: '',
        doctype: identifiers && `<!DOCTYPE ${rootOf(result)?.qualified ?? ''} ${identifiers}>`,
      });
  return utf8SlicesOf(bytes)().replace(isHtml(result) ? /\n$/ : /^$/, '');
}
