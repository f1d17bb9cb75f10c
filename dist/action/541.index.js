"use strict";
exports.id = 541;
exports.ids = [541];
exports.modules = {

/***/ 9541:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

__webpack_require__.r(__webpack_exports__);
/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   connect: () => (/* binding */ connect)
/* harmony export */ });
/* harmony import */ var _actions_github__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(1758);
/* harmony import */ var _octokit_plugin_retry__WEBPACK_IMPORTED_MODULE_3__ = __webpack_require__(9735);
/* harmony import */ var _octokit_plugin_throttling__WEBPACK_IMPORTED_MODULE_4__ = __webpack_require__(6856);
/* harmony import */ var bottleneck_light_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(3251);
/* harmony import */ var bottleneck_light_js__WEBPACK_IMPORTED_MODULE_1___default = /*#__PURE__*/__webpack_require__.n(bottleneck_light_js__WEBPACK_IMPORTED_MODULE_1__);
/* harmony import */ var _api_error__WEBPACK_IMPORTED_MODULE_2__ = __webpack_require__(8095);





const TIMEOUT_SECONDS = 30;
/** Runs once for each try, so each has the whole time. */
const timeout = ({ hook }) => hook.before("request", (options) => {
    options.request = { ...options.request, signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000) };
});
/** The throttling plugin knows a secondary limit only by its name, and reads `retry-after: 0` as no answer. */
const nameRateLimits = ({ hook }) => hook.error("request", (thrown) => {
    const { response } = thrown;
    if (response && (0,_api_error__WEBPACK_IMPORTED_MODULE_2__/* .isRateLimit */ .a5)(response) && response.headers["retry-after"] === "0")
        response.headers["retry-after"] = "0.001";
    if (response &&
        (0,_api_error__WEBPACK_IMPORTED_MODULE_2__/* .isRateLimit */ .a5)(response) &&
        (response.headers["retry-after"] || response.headers["x-ratelimit-remaining"] !== "0"))
        thrown.message += " (secondary rate limit)";
    throw thrown;
});
/**
 * In a file of its own, so that a run which calls no API never loads Octokit. It honours the runner's proxy.
 * `mayWait` is asked before each wait for a rate limit.
 */
function connect(token, baseUrl, mayWait) {
    const silent = () => undefined;
    const onLimit = (seconds, _options, _octokit, retries) => retries < _api_error__WEBPACK_IMPORTED_MODULE_2__/* .TRIES */ .Qm - 1 && mayWait(seconds);
    // The plugin's own queues are shared by the whole process.
    const unpaced = new (bottleneck_light_js__WEBPACK_IMPORTED_MODULE_1___default().Group)({});
    return (0,_actions_github__WEBPACK_IMPORTED_MODULE_0__/* .getOctokit */ .Q)(token, {
        baseUrl,
        userAgent: "agloom-transpile-action",
        log: { debug: silent, info: silent, warn: silent, error: silent },
        retry: { retries: _api_error__WEBPACK_IMPORTED_MODULE_2__/* .TRIES */ .Qm - 1, doNotRetry: Array.from({ length: 100 }, (_, index) => 400 + index) },
        throttle: { onRateLimit: onLimit, onSecondaryRateLimit: onLimit, write: unpaced, notifications: unpaced },
    }, timeout, nameRateLimits, _octokit_plugin_retry__WEBPACK_IMPORTED_MODULE_3__/* .retry */ .L, _octokit_plugin_throttling__WEBPACK_IMPORTED_MODULE_4__/* .throttling */ .A);
}


/***/ })

};
;