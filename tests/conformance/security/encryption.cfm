<cfscript>
// Ciphers, modes and encodings.
include "../support/probe.cfm";
keys = ["AES": "MDEyMzQ1Njc4OWFiY2RlZg==", "DES": "MDEyMzQ1Njc=", "DESede": "MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY4", "Blowfish": "MDEyMzQ1Njc4OWFiY2RlZg==", "RC4": "MDEyMzQ1Njc4OWFiY2RlZg=="];
texts = ["", "a", "sixteen bytes ok", "é😀 and some more text"];
grid("encrypt", (name, s) => encrypt(s, keys[name], name, "hex"), keys.keyArray(), texts);
iv = charsetDecode("fedcba9876543210", "utf-8");
modes = ["AES/ECB/PKCS5Padding", "AES/ECB/NoPadding", "AES/CBC/PKCS5Padding", "aes/cbc/pkcs5padding", "AES/CBC/NoPadding", "AES/CFB/NoPadding", "AES/OFB/NoPadding", "AES/CTR/NoPadding", "AES/CFB8/NoPadding", "AES/XYZ/NoPadding"];
grid("modes", (mode, s) => encrypt(s, keys.AES, mode, "base64", iv), modes, texts);
grid("there and back", (mode, s) => decrypt(encrypt(s, keys.AES, mode, "hex"), keys.AES, mode, "hex"), modes, texts);
grid("CFMX_COMPAT", (key, kind) => encrypt("héllo", key, "CFMX_COMPAT", kind), ["", "k", "a longer password", "é", 12345], ["uu", "hex", "base64", "x"]);
one("defaults", () => [encrypt("hello", "key"), decrypt(encrypt("hello", "key"), "key")]);
row("key", (key) => encrypt("a", key, "AES", "hex"), ["short", "abcd", "MDEyMzQ1Njc=", "0123456789abcdef0123456789abcdef", "MDEyMzQ1Njc4OWFiY2RlZg"]);
row("damaged", (secret) => decrypt(secret, keys.AES, "AES", "hex"), ["", "00", repeatString("00", 16), "xyz"]);
one("binary", () => [encryptBinary(toBinary("AP8="), keys.AES, "AES"), decryptBinary(encryptBinary(toBinary("AP8="), keys.AES, "AES/CBC/PKCS5Padding", iv), keys.AES, "AES/CBC/PKCS5Padding", iv)]);
one("password", () => encrypt("hello", "secret", "PBEWithMD5AndDES", "hex", charsetDecode("saltsalt", "utf-8"), 5));
</cfscript>
