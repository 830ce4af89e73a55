import anyAscii from 'any-ascii';
import { XmlElement, XmlText, type XmlAttribute } from 'libxml2-wasm';
import { TrifoldError } from '../errors.js';
import { NO_FILES } from '../source/files.js';
import { withXml } from '../xml/parse.js';
import { collapseSpace } from '../xml/text.js';
import { tokensOf } from '../xml/tokens.js';
import { replaceOutside, type Charset } from './charset.js';
import { isScriptUrl, URL_ATTRIBUTE, withAsciiOnly } from './url.js';

/** WML source in which `$` starts a variable. Every plain string in a deck is literal text. */
export interface Live {
  source: string;
}

export interface DeckElement {
  name: string;
  attributes: [name: string, value: string | Live][];
  children: DeckNode[];
}

export type DeckNode = DeckElement | Live | string;

/** A stylesheet asks for a real variable in this namespace, which catalog text cannot enter. */
const VARIABLES = 'urn:trifold:wml';
const HOLDS_NO_TEXT = /^(wml|head|template|card|do|onevent|go|prev|refresh|select|optgroup|table|tr)$/;

export function isElement(node: DeckNode): node is DeckElement {
  return typeof node !== 'string' && 'name' in node;
}

/** Reads a stylesheet's result into a tree that holds nothing outside the charset. */
export function readDeck(markup: string, charset: Charset): DeckElement {
  const body = Array.from(tokensOf(markup), (token) =>
    token.kind === 'declaration' ? '' : token.source,
  ).join('');
  // WML's own two entities, which a stylesheet may write with disable-output-escaping.
  const bytes = Buffer.from(`<!DOCTYPE wml [<!ENTITY nbsp "&#160;"><!ENTITY shy "&#173;">]>${body}`);
  try {
    return withXml({ name: 'deck', bytes, files: NO_FILES, code: 'transform-failed' }, ({ root }) =>
      toElement(root, charset),
    );
  } catch (error) {
    if (!(error instanceof TrifoldError)) throw error;
    throw new TrifoldError({
      code: 'transform-failed',
      cause: `The deck is not well-formed: ${error.fault.cause}`,
    });
  }
}

/** Gateways garble a reference to a character outside the charset, so it is spelled another way. */
export function transliterate(text: string, charset: Charset): string {
  return replaceOutside(charset, text.normalize('NFC'), anyAscii);
}

function toElement(element: XmlElement, charset: Charset): DeckElement {
  const children: DeckNode[] = [];
  const addText = (text: string): void => {
    const before = typeof children.at(-1) === 'string' ? (children.pop() as string) : '';
    const joined = collapseSpace(before + text);
    if (joined.trim() || (joined && !HOLDS_NO_TEXT.test(element.name))) children.push(joined);
  };
  for (const child of element.find('* | text()')) {
    if (child instanceof XmlText) addText(transliterate(child.content, charset));
    else if (child instanceof XmlElement)
      children.push(child.namespaceUri === VARIABLES ? toVariable(child) : toElement(child, charset));
  }
  const attributes = new Map(element.attrs.flatMap((attribute) => toAttribute(attribute, charset)));
  return { name: element.name, attributes: [...attributes], children };
}

function toVariable(element: XmlElement): Live {
  const name = element.attr('name')?.value ?? '';
  if (element.name !== 'variable' || !/^[a-z_]\w*(:(escape|noesc|unesc))?$/i.test(name)) {
    throw new TrifoldError({
      code: 'transform-failed',
      cause: `<${element.name} name="${name}"> is not a WML variable`,
    });
  }
  return { source: `$(${name})` };
}

function toAttribute(
  { name, prefix, namespaceUri, value }: XmlAttribute,
  charset: Charset,
): DeckElement['attributes'] {
  const live = namespaceUri === VARIABLES;
  if (prefix && !live)
    return prefix === 'xml' && name === 'lang' ? [['xml:lang', transliterate(value, charset)]] : [];
  if (!URL_ATTRIBUTE.test(name)) {
    // A wide dollar sign must not turn into one that starts a variable.
    const asSource = (): string =>
      value
        .split('$')
        .map((part) => literal(transliterate(part, charset)))
        .join('$');
    return [[name, live ? { source: asSource() } : transliterate(value, charset)]];
  }
  const url = isScriptUrl(value) ? '' : withAsciiOnly(value.trim());
  return [[name, live ? { source: url } : url.replaceAll('$', '%24')]];
}

/** Text as WML source. */
export function literal(text: string): string {
  return text.replaceAll('$', '$$$$');
}
