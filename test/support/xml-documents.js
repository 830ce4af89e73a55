// Generated and mutated XML, and libxml2 as the judge of our reader.
import fc from 'fast-check';
import {
  ParseOption,
  XmlBufferInputProvider,
  XmlDocument,
  XmlParseError,
  xmlRegisterInputProvider,
} from 'libxml2-wasm';
import { TrifoldError } from '../../dist/engine/errors.js';
import { treeIn, xmlOf } from './markup.js';

const some = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''));
const oneOf = (...texts) => fc.constantFrom(...texts);

const value = some(
  oneOf('a', ' ', '  ', '\n', '\r\n', '\t', 'é', '😀', '>', '&lt;', '&#9;', '&#x20;', '&word;', '&spaced;'),
  4,
);
const attributes = fc
  .uniqueArray(fc.tuple(oneOf('id', 'kind', 'é', 'p:k', 'xml:lang'), value), {
    selector: ([name]) => name,
    maxLength: 3,
  })
  .map((pairs) => pairs.map(([name, text]) => ` ${name}="${text}"`).join(''));
const aside = oneOf('', '\n', '<!-- a-b -->', '<?p q ?>', '<?p?>');
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      oneOf('a', 'b', 'é', 'p:a'),
      attributes,
      oneOf('', '', ' xmlns="urn:d"', " xmlns = ''", ' xmlns:p="urn:other"'),
      some(
        fc.oneof(
          { maxDepth: 3 },
          fc.oneof(aside, value, oneOf(']', ']]', '<![CDATA[<]&]]>', '&markup;', '&file;', '&#233;', '<b/>')),
          tie('element'),
        ),
        4,
      ),
    )
    .map(([name, own, namespace, content]) => `<${name}${own}${namespace}>${content}</${name}>`),
}));
const declaration = oneOf(
  '<!ELEMENT a (b | (é, a?)+)*>',
  '<!ELEMENT b (#PCDATA | a)*>',
  '<!ATTLIST a id ID #IMPLIED kind (x | 1) "x">',
  '<!ATTLIST b kind NMTOKENS " y  z " é CDATA #FIXED "&word;">',
  '<!ATTLIST é xmlns:q CDATA "urn:q" q:k CDATA "1">',
  '<!NOTATION gif PUBLIC "-//G//EN">',
  '<!ENTITY picture SYSTEM "p.gif" NDATA gif>',
  '<!ENTITY word "second">',
  '%declarations;',
  '<!-- c -->',
  '<?p?>',
  '\n',
);
const externalOnly = oneOf(
  '<!ATTLIST a %attribute; "v">',
  '<![%on;[<!ATTLIST b id CDATA "%on;">]]>',
  '<![ IGNORE [<![INCLUDE[ <!oops ]]>]]>',
);
const ENTITIES = `<!ENTITY word "w&#246;rd"><!ENTITY spaced " a&#10;b "><!ENTITY markup "<b kind=' 1 '>&word;&#38;#60;</b>">
<!ENTITY file SYSTEM "part.xml"><!ENTITY % declarations "<!ATTLIST a more CDATA 'm'>">
<!ENTITY % attribute "extra CDATA"><!ENTITY % on "INCLUDE">`;

/** A well-formed document, with its external DTD and an external entity. */
export const documents = fc
  .tuple(
    oneOf('', '<?xml version="1.0"?>', "<?xml version='1.0' encoding='UTF-8' standalone='no' ?>"),
    aside,
    some(declaration, 4),
    element,
    some(fc.oneof(declaration, externalOnly), 4),
    oneOf('text', '<?xml encoding="UTF-8"?>one\r<b>&word;</b>'),
  )
  .map(([start, before, internal, root, external, part]) => ({
    'a.xml': `${start}${before}<!DOCTYPE r SYSTEM "a.dtd" [${ENTITIES}${internal}]><r xmlns:p="urn:p">${root}</r>${before}`,
    'a.dtd': external,
    'part.xml': part,
  }));

const edit = fc.record({
  file: oneOf('a.xml', 'a.xml', 'a.xml', 'a.dtd', 'part.xml'),
  // Evenly spread, where fast-check would favour the ends.
  place: fc.noBias(fc.integer({ min: 0, max: 9999 })),
  removed: fc.integer({ min: 0, max: 3 }),
  added: oneOf(
    '',
    '',
    ...'<>&%;"\'-]/?!:=# \n\0\x1b1é\ufffe()|,*',
    '--',
    ']]>',
    '<![CDATA[',
    '&#0;',
    '&word;',
    '%on;',
    '</a>',
  ),
});

/** The same after a few small edits, most of which break it. */
export const mutants = fc
  .tuple(documents, fc.array(edit, { minLength: 1, maxLength: 2 }))
  .map(([files, edits]) =>
    edits.reduce((edited, { file, place, removed, added }) => {
      const characters = Array.from(edited[file]);
      characters.splice(Math.floor((characters.length * place) / 10_000), removed, added);
      return { ...edited, [file]: characters.join('') };
    }, files),
  );

const provider = new XmlBufferInputProvider({});
xmlRegisterInputProvider(provider);
const { XML_PARSE_NOENT, XML_PARSE_DTDLOAD, XML_PARSE_DTDATTR, XML_PARSE_SKIP_IDS } = ParseOption;

function canonical(xml) {
  const option = XML_PARSE_NOENT | XML_PARSE_DTDLOAD | XML_PARSE_DTDATTR | XML_PARSE_SKIP_IDS;
  let document;
  try {
    document = XmlDocument.fromBuffer(Buffer.from(xml), { url: 'a.xml', option });
    return { tree: document.canonicalizeToString({ withComments: true }) };
  } catch (error) {
    return { refusal: error instanceof XmlParseError ? error.message : 'It has no canonical form' };
  } finally {
    document?.dispose();
  }
}

/** What each reader makes of some files: a tree in canonical form, or a refusal. Any error but ours is thrown. */
export function readByBoth(files) {
  for (const [name, text] of Object.entries(files)) provider.addBuffer(name, Buffer.from(text));
  const theirs = canonical(files['a.xml']);
  const others = Object.fromEntries(Object.entries(files).map(([name, text]) => [`catalogs/${name}`, text]));
  try {
    return { theirs, ours: canonical(xmlOf(treeIn(files['a.xml'], others))) };
  } catch (error) {
    if (!(error instanceof TrifoldError)) throw error;
    return { theirs, ours: { refusal: error.message } };
  }
}
