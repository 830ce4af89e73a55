/** Directives that never deny access. An unknown directive might, so it makes its folder private. */
const NAMES = `
  add(charset|defaultcharset|encoding|language|inputfilter|outputfilter.*|description|icon.*|alt.*)
  remove(type|charset|encoding|language|handler|inputfilter|outputfilter)
  defaulttype defaultlanguage languagepriority forcelanguagepriority multiviewsmatch charset(default|options|sourceenc)
  expires.* requestheader fileetag cache.* contentdigest enablemmap enablesendfile
  deflate.* brotli.* filter(chain|declare|protocol|provider|trace) set(input|output)filter mod_gzip_.* substitute.*
  index(options|ignore.*|orderdefault|stylesheet|headinsert) headername readmename defaulticon fancyindexing
  directory(index.*|slash|checkhandler) fallbackresource acceptpathinfo check(spelling|caseonly|basenamematch)
  errordocument serversignature limit(requestbody|xmlrequestbody) rlimit(cpu|mem|nproc) qualifyredirecturl
  setenv unsetenv passenv cookie(domain|expires|name|style|tracking) meta(dir|files|suffix) imap(base|default|menu)
  rewrite(base|engine|options)
  auth(type|name|userfile|groupfile|basic.*|digest.*|dbm.*|ldap.*|authoritative) ssloptions h2(push.*|copyfiles)
  action cgi(passauth|var|mapextension) xbithack ssi.* fcgi.* suphp_.* lsapi_.* lsphp_.* php(_.*|inidir) passenger.*
  modpagespeed.* xsendfile.* sec(filterengine|filterscanpost|ruleengine|ruleremoveby.*|requestbodyaccess)`;

export const HARMLESS = new RegExp(`^(${NAMES.trim().split(/\s+/).join('|')})$`);
