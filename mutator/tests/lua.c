// A fuzz target that has Lua's library evaluate its input. It aborts at one planted value.

#include <stdint.h>
#include <stdlib.h>

#include <lauxlib.h>
#include <lua.h>

enum { PLANTED = 0x5eedc0de, MOST_INSTRUCTIONS = 10000 };

// Debian's library has no coverage counters, so the branches that set this are all the feedback.
static const char *volatile outcome;

static void stop(lua_State *lua, lua_Debug *where) {
    (void)where;
    luaL_error(lua, "too many instructions");
}

static void evaluate(lua_State *lua, const char *text, size_t size) {
    lua_pushliteral(lua, "return ");
    lua_pushlstring(lua, text, size);
    lua_concat(lua, 2);
    const char *chunk = lua_tolstring(lua, -1, &size);
    if (luaL_loadbufferx(lua, chunk, size, "input", "t") != LUA_OK) {
        outcome = "syntax error";
    } else if (lua_pcall(lua, 0, 1, 0) != LUA_OK) {
        outcome = "error";
    } else if (lua_isboolean(lua, -1)) {
        outcome = "boolean";
    } else if (lua_type(lua, -1) == LUA_TSTRING) {
        outcome = "string";
    } else if (lua_isinteger(lua, -1)) {
        if (lua_tointeger(lua, -1) == PLANTED) abort();
        outcome = "integer";
    } else if (lua_isnumber(lua, -1)) {
        outcome = "float";
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    // No library is opened, so an input can reach no file and no process.
    lua_State *lua = luaL_newstate();
    if (!lua) return 0;
    lua_sethook(lua, stop, LUA_MASKCOUNT, MOST_INSTRUCTIONS);
    evaluate(lua, (const char *)data, size);
    lua_close(lua);
    return 0;
}
