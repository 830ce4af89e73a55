// Recognises files that end up in web roots by accident: dumps, databases, keys, settings and backups.

const DUMP = 'a database dump';
export const DATABASE = 'a database';
const KEY = 'a private key';
const BACKUP = 'a backup';

/** Extensions that compressing, encrypting or rotating a file adds, as in shop.sql.1.gz. */
const WRAPPERS = /(\.(gz|bz2?|xz|zstd?|lz4|lzma|lz|br|z|zip|7z|rar|tar|t[gbx]z2?|gpg|enc))+$/i;
const ROTATION = /\.\d[\d_-]*$/;
/** "backup" or "dump", then at most a date. A version number marks a software release instead. */
const ARCHIVED_BACKUP = /(^|[-_. ])(backup|dump)s?([-_. ]?\d{4}[\dT_.:-]*)?$|^(db|database)$/i;
/** Debian's source packages are named like a backup. */
const DEBIAN_SOURCE = /\.orig\.tar\./;

const BY_NAME: [RegExp, string][] = [
  [/\.((my|pg?)?sql|(pg_?)?dump|dmp|bson|rdb|aof|bacpac)$/i, DUMP],
  [
    /\.(sqlite\d?|db3?|s3db|sl3|duckdb|mdb|accdb|[mln]df|sqlce|ibd|my[di]|fdb|kdbx?)(-journal|\.wal)?$/i,
    DATABASE,
  ],
  [/.-(wal|shm)$|^(ibdata|ib_logfile)\d+$/, DATABASE],
  [/\.(p8|p12|pfx|pk8|ppk|jks|jceks|keystore|keytab)$|^(id_(rsa|dsa|ecdsa|ed25519)(_sk)?|secring)$/i, KEY],
  [/\.env(\.(local|dev(elopment)?|prod(uction)?|stag(e|ing)|test))*$/i, 'a file of environment variables'],
  [
    /\.(bak|backup|bkp?|old|orig|save)([-_]?\d[\d_-]*)?$|\.(sw[nop]|rej|te?mp|wpress)$|~$|^#.*#$|^~\$/i,
    BACKUP,
  ],
];

/** Not checked by content: pages may quote keys or dumps, media are too many, and .gpkg and .mbtiles are public SQLite. */
const PUBLIC_FORMAT =
  /\.(x?html?|xml|xslt?|wml|rss|atom|md|css|[cm]?js|map|svg|png|jpe?g|gif|webp|avif|wbmp|ico|woff2?|[ot]tf|pdf|mp[34]|webm|ogg|gpkg|mbtiles)$/i;
/** These contain a private key as often as a public one, so they are private unless the content is recognised as public. */
const KEY_OR_CERTIFICATE = /\.(pem|key)$/i;

/* eslint-disable no-control-regex -- File signatures contain control characters. */
/** The signatures of a database, a write-ahead log and a rollback journal. */
export const SQLITE_SIGNATURE =
  /^(SQLite format 3\0|\x37\x7f\x06[\x82\x83]|\xd9\xd5\x05\xf9\x20\xa1\x63\xd7)/;

const BY_CONTENT: [RegExp, string][] = [
  [SQLITE_SIGNATURE, DATABASE],
  [/^\0\x01\0\0Standard (Jet|ACE) DB/, DATABASE],
  [/^(PGDMP|REDIS\d{4}|PRAGMA foreign_keys=OFF;\s+BEGIN TRANSACTION;)/, DUMP],
  [
    /^(\xef\xbb\xbf)?((--|\/\*).*\r?\n){0,3}-- ((MySQL|MariaDB|phpMyAdmin SQL|PostgreSQL database( cluster)?) dump|Adminer .* dump)/i,
    DUMP,
  ],
  // PEM, OpenSSH and OpenPGP armour, also inside a JSON string. Text that only mentions the first line has no Base64 after it.
  [/^\s*-----BEGIN [A-Z\d ]*PRIVATE KEY|-BEGIN [A-Z\d ]*PRIVATE KEY( BLOCK)?-----[^]{0,200}?[\w+/]{40}/, KEY],
  [/^(PuTTY-User-Key-File-|---- BEGIN SSH2 ENCRYPTED PRIVATE KEY)|^AGE-SECRET-KEY-1\w{58}/m, KEY],
  // DER: a sequence that starts with a small version number. A certificate or public key starts with another sequence.
  [/^\x30([\x2e-\x7f]|\x81[^]|\x82[^]{2})\x02\x01(\0[\x02\x30]|\x01[\x04\x30]|\x03\x30)/, KEY],
  // OpenPGP: a secret-key packet of version 4.
  [/^(\x94[^]|\x95[^]{2})\x04[^]{4}[\x01\x11\x13\x16]/, KEY],
  // A JSON Web Key with its private part.
  [/^\s*[[{](?=[^]*"kty"\s*:)(?=[^]*"d"\s*:\s*"[\w-]{40})/, KEY],
  [/^b0VIM /, BACKUP],
];

/** PEM or SSH text, DER, an OpenPGP public-key packet, or a zip file such as a Keynote presentation. */
const PUBLIC_CONTENT =
  /-BEGIN [A-Z\d ]*(CERTIFICATE|PUBLIC KEY|CRL|PARAMETERS|PKCS7)|^(ssh-|ecdsa-sha2-|\x30(\x82[^]{2}|[^])\x30|(\x98[^]|\x99[^]{2})\x04|PK\x03\x04)| IN (DNS)?KEY 25[67] /;
/* eslint-enable no-control-regex */

/** Returns the kind of private file that a name suggests, such as "a database". */
export function classifyByName(name: string): string | undefined {
  if (DEBIAN_SOURCE.test(name)) return undefined;
  const unwrapped = name.replace(WRAPPERS, '');
  if (unwrapped !== name && ARCHIVED_BACKUP.test(unwrapped)) return BACKUP;
  const original = unwrapped.replace(ROTATION, '').replace(WRAPPERS, '');
  return BY_NAME.find(([pattern]) => pattern.test(original))?.[1];
}

export function needsContentCheck(name: string): boolean {
  return !PUBLIC_FORMAT.test(name);
}

/** Returns the kind of private file that has these first bytes, given as Latin-1 text. */
export function classifyByContent(name: string, start: string): string | undefined {
  const kind = BY_CONTENT.find(([pattern]) => pattern.test(start))?.[1];
  return kind ?? (KEY_OR_CERTIFICATE.test(name) && !PUBLIC_CONTENT.test(start) ? KEY : undefined);
}
