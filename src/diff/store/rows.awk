# One line for each expression, with the rows of each result sorted.
function end_result(next_must_be_same,  gap, at, to, row, result) {
  for (gap = int(count / 2); gap > 0; gap = int(gap / 2))
    for (at = gap; at < count; at++) {
      row = rows[at]
      for (to = at; to >= gap && rows[to - gap] > row; to -= gap) rows[to] = rows[to - gap]
      rows[to] = row
    }
  for (at = 0; at < count; at++) result = result (at ? ", " : "") rows[at]
  result = "{" result "}"
  if (!must_be_same) results = results " " (last = result)
  else if (result != last && wrong == "") wrong = "wrong " last " is not " result
  count = 0; must_be_same = next_must_be_same
}
function end_line(opening) {
  end_result(0)
  print (error != "" ? error : wrong != "" ? wrong : opening results)
  error = wrong = results = ""
}
{ sub(/\r$/, "") }
$0 == "<next>" || $0 == "<same>" { end_result($0 == "<same>"); next }
$0 == "<end>" { end_line("ok"); next }
/^error: / { if (error == "") error = $0; next }
{ rows[count++] = $0 "" }
END { if (count || (results error) != "") end_line("unfinished") }
