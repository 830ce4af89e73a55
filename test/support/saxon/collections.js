import { expressions } from './suite.js';

const NAMES = ['a.xml', 'b.xml', 'C.XML', 'd e.xml', 'sub/s.xml', 'sub/deep/t.xml'];

/** Saxon leaves the order of a folder's files to the file system, so the cases sort them. */
export const COLLECTIONS = {
  top: '<xsl:strip-space elements="d"/>',
  others: {
    ...Object.fromEntries(NAMES.map((name) => [`letters/${name}`, `<d> <i>${name}</i></d>`])),
    'mixed/a.xml': '<d>good</d>',
    'mixed/bad.xml': '<d>',
    'mixed/n.txt': 'text',
    'mixed/j.json': '{"a":1}',
    'list.xml': '<collection><doc href="letters/b.xml"/><doc href="letters/a.xml"/></collection>',
  },
  cases: expressions`
    sort(collection('letters/?select=*.xml') ! string())
    sort(collection('letters?select=*.xml;recurse=yes') ! string())
    sort(collection('letters?recurse=true&select=?.xml') ! string())
    sort(collection('letters?recurse=yes&select=?.xml') ! string())
    sort(collection('letters?select=s*;recurse=yes') ! string())
    sort(collection('letters?select=(a|b).xml') ! string())
    sort(collection('letters?match=[ab].xml') ! string())
    sort(uri-collection('letters/') ! substring-after(., '/letters/'))
    sort(uri-collection('letters/?select=*.xml;recurse=yes') ! doc(.) ! string())
    uri-collection('letters/') instance of xs:anyURI+
    collection('letters?select=d%20e.xml') ! (document-uri(.), base-uri(*)) ! substring-after(., '/letters/')
    count(collection('letters?select=none'))
    collection('mixed?select=*.xml;on-error=ignore') ! string()
    collection('mixed?select=*.txt')
    collection('mixed?select=*.json')?a
    collection('list.xml') ! string()
    collection(resolve-uri('letters/sub/', static-base-uri())) ! string()
    ('letters/sub' => collection()) ! string()
    collection('missing/')
    collection('letters/a.xml')
    collection()
    uri-collection(())
  `,
};
