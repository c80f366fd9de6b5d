# Status 0 if two files are the same but for the tolerance, and for what {any} stands for.
function magnitude(x) { return x < 0 ? -x : x + 0 }
function plain(word) {
  word = tolower(word)
  sub(/^\+/, "", word); sub(/^-nan$/, "nan", word); sub(/infinity$/, "inf", word)
  return word
}
function close_words(a, b,  number, gap, scale) {
  if ((a "") == (b "")) return 1
  a = plain(a); b = plain(b); number = "^-?([0-9]+\\.?[0-9]*|\\.[0-9]+)(e[-+]?[0-9]+)?$"
  if (a ~ /^-?(inf|nan)$/) return a == b
  if (a !~ number || b !~ number) return 0
  gap = magnitude(a - b); scale = magnitude(a) > magnitude(b) ? magnitude(a) : magnitude(b)
  if ((a b) !~ /[.e]/ && exact_integers) return 0
  if ((a b) !~ /[.e]/ && gap == 0 && scale >= 2 ^ 53) gap = 1
  return gap <= tolerance * (scale > 1 ? scale : 1)
}
function close_lines(a, b,  separator, left, right, count, at) {
  if (name == "expected" && sub(/[{]any[}]$/, "", b)) return substr(a, 1, length(b)) == b
  if (tolerance == "") return a == b
  separator = "[][ \t,;:=(){}\"\047]"
  count = split(a, left, separator)
  if (count != split(b, right, separator)) return 0
  for (at = 1; at <= count; at++) {
    if (!close_words(left[at], right[at])) return 0
    a = substr(a, length(left[at]) + 1); b = substr(b, length(right[at]) + 1)
    if (substr(a, 1, 1) != substr(b, 1, 1)) return 0
    a = substr(a, 2); b = substr(b, 2)
  }
  return 1
}
{ sub(/\r$/, "") }
NR == FNR { first[++lines] = $0 ""; next }
{ if (!close_lines(first[++others], $0 "")) differs = 1 }
END { exit differs || lines != others }
