<cfscript>
// Hashes, authentication codes and derived keys.
include "../support/probe.cfm";
inputs = ["", "abc", "é😀", 1.50, true, toBinary("AP8="), []];
grid("hash", (name, v) => hash(v, name), ["MD5", "md5", "SHA", "SHA1", "SHA-1", "SHA-224", "SHA-256", "SHA256", "SHA-384", "SHA-512", "SHA3-256", "CFMX_COMPAT", ""], inputs);
row("quick", (s) => hash(s, "quick"), ["", "abc", "é😀"]);
one("unknown", () => hash("a", "x"));
grid("hash options", (charset, rounds) => hash("é", "MD5", charset, rounds), ["utf-8", "iso-8859-1", "utf-16", "", "x"], [-1, 0, 1, 2, 3.5]);
grid("hmac", (name, v) => hmac(v, "key", name), ["HmacMD5", "HmacSHA1", "HMACSHA256", "HmacSHA384", "HmacSHA512", ""], inputs);
row("hmac key", (key) => hmac("m", key, "HmacSHA1"), ["", "é", repeatString("k", 100), toBinary("AP8="), 5]);
grid("generatePBKDFKey", (name, bits) => generatePBKDFKey(name, "pässword", "salt", 3, bits), ["PBKDF2WithHmacSHA1", "PBKDF2WithHmacSHA256", "pbkdf2withhmacsha512", "x"], [8, 128, 300, 0]);
grid("generateSecretKey", (name, bits) => len(toBinary(generateSecretKey(name, bits))), ["AES", "DES", "DESede", "Blowfish", "HmacSHA256", "x"], [0, 56, 128, 168, 256, 100]);
one("identifiers", () => [isValid("uuid", createUUID()), isValid("guid", createGUID()), len(createUUID()), len(createULID()), len(createUniqueID()), createUUID() == createUUID()]);
one("members", () => ["a".hash(), "a".hash("SHA-1"), hash(string = "a", algorithm = "SHA-1")]);
</cfscript>
