/** For each encoding that Node's own decoder gets wrong or lacks: bytes that show it, as Latin-1, and their text. */
export const LEGACY_SAMPLES = {
  'windows-949': ['\x8cc\xb0\xa1\xc6R\xa2\xe6\xa2\xe7', '똠가힣€®'],
  big5: ['\x87@\xa4\xa4\x87E\x88b\xa3\xc0\xf9\xfe', '䏰中𧉧\u00CA\u0304␀￭'],
  shift_jis: ['\x1a\x1c\x7f\x80\x93\xfa', '\x1a\x1c\x7f\x80日'],
  ibm866: ['\x1a\x1c\x7f\x80', '\x1a\x1c\x7fА'],
  'koi8-u': ['\xbe\xd3\xa3 \xae', 'Ўсё ў'],
  'windows-1255': ['\xe5\xca', '\u05D5\u05BA'],
  'iso-8859-16': ['\xaai \xfear\xe3', 'Și țară'],
  'x-user-defined': ['a\x80\xff', 'a\uF780\uF7FF'],
};
