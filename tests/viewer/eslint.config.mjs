// The viewer's files share one scope, so tsc checks their names, and only local ones can be unused.
import js from "@eslint/js";

export default [
    js.configs.recommended,
    {
        languageOptions: {sourceType: "script"},
        rules: {
            "no-undef": "off",
            "no-unused-vars": ["error", {vars: "local"}],
            "curly": "error",
            "eqeqeq": "error",
            "prefer-const": "error",
            "no-restricted-properties": ["error", {property: "innerHTML"}],
        },
    },
];
