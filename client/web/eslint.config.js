import js from "@eslint/js";
import ts from "typescript-eslint";

const globals = "AbortController Buffer DataTransfer File TextDecoder URL URLSearchParams console document fetch Event performance process requestAnimationFrame setTimeout";

export default ts.config(
  { ignores: ["dist", "src/gen"] },
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: {
      globals: Object.fromEntries(globals.split(" ").map((name) => [name, "readonly"])),
    },
  },
  {
    files: ["**/*.ts"],
    extends: ts.configs.recommendedTypeChecked,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Text from users or the server must stay text; build elements with h().",
        })),
      ],
    },
  },
);
