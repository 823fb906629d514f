import { expect, it } from "vitest";
import { readFailure } from "../kit/index.js";

it.each([
  ["image_content_policy_violation", "content-filter", false],
  ["ResponsibleAIPolicyViolation", "content-filter", false],
  ["bio_policy", "content-filter", false],
  ["image_too_small", "bad-request", false],
  ["image_parse_error", "bad-request", false],
  ["empty_image_file", "bad-request", false],
  ["image_file_not_found", "bad-request", false],
  ["failed_to_download_image", "bad-request", false],
  ["unsupported_image_media_type", "bad-request", false],
  ["BadRequestError", "bad-request", false],
  ["unauthorized", "auth", false],
  ["too_many_requests", "rate-limit", true],
  ["vector_store_timeout", "timeout", true],
  ["never_seen_before", "server", true],
])("reads the code %s, with no status, as %s", (code, kind, retryable) => {
  expect(readFailure({ body: { error: { code, message: "No." } } })).toMatchObject({ kind, retryable });
});
