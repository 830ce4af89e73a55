import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { DtdValidator, XmlDocument, XmlDtd } from 'libxml2-wasm';

// The WML 1.1 DTD is not ours to ship. Name a copy in WML_DTD, and every deck is validated against it.
const validator =
  process.env.WML_DTD && new DtdValidator(XmlDtd.fromBuffer(readFileSync(process.env.WML_DTD)));

/** The text of the nodes that an XPath finds in a deck. It fails if the deck is not well-formed. */
export function inDeck(deck, xpath) {
  const document = XmlDocument.fromBuffer(Buffer.from(deck));
  try {
    if (validator) validator.validate(document);
    return document.find(xpath).map((node) => node.content);
  } finally {
    document.dispose();
  }
}

/** The keys of the items that a demo page links to. */
export function keysIn(text) {
  return Array.from(
    text.matchAll(/href="[^"?]*\?item=([^"&]*)(?:&amp;item-from=[^"&]*)?(?:&amp;profile=\w+)?"/g),
    ([, key]) => decodeURIComponent(key),
  );
}

export function linkIn(text, label) {
  return new RegExp(`href="([^"]*)"[^<>]*>${label}</a>`).exec(text)?.[1].replaceAll('&amp;', '&');
}

/** Follows the links with a label from a path until there is none, and returns each page. */
export async function walk(get, path, label = 'Next') {
  const pages = [];
  for (let url = new URL(path, 'http://site'), link = path; link;) {
    url = new URL(link, url);
    pages.push({ url: url.pathname + url.search, ...(await get(url.pathname + url.search)) });
    assert.equal(pages.at(-1).status, 200, url.href);
    assert.ok(pages.length <= 200, 'the links go round in a circle');
    link = linkIn(pages.at(-1).text, label);
  }
  return pages;
}

/** The text of each element of a name, as it is written. */
export function textsOf(html, tag) {
  return Array.from(html.matchAll(new RegExp(`<${tag}(?: [^>]*)?>(.*?)</${tag}>`, 'gs')), ([, inner]) =>
    inner.replace(/<[^>]*>/g, ''),
  );
}
