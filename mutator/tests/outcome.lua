-- Prints what each file gives as an expression, in the words of lua.c.
for _, path in ipairs(arg) do
  local chunk = load("return " .. assert(io.open(path, "rb")):read("a"), "input", "t", {})
  local ok, value = pcall(chunk)
  print(not chunk and "syntax error" or not ok and "error" or math.type(value) or type(value))
end
