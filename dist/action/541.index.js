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
const triesOf = (request) => request?.tries ?? { count: _api_error__WEBPACK_IMPORTED_MODULE_2__/* .TRIES */ .Qm };
/** Runs once for each try, so each has the whole time. */
const eachTry = ({ hook }) => hook.before("request", (options) => {
    const isLast = ++triesOf(options.request).count >= _api_error__WEBPACK_IMPORTED_MODULE_2__/* .TRIES */ .Qm;
    options.request = {
        ...options.request,
        ...(isLast && { retries: 0 }),
        signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
    };
});
/** The throttling plugin waits as long as we say only for a 429 that names a secondary limit, and never for no time. */
const nameRateLimits = ({ hook }) => hook.error("request", (thrown, options) => {
    const { response } = thrown;
    if (!response || !(0,_api_error__WEBPACK_IMPORTED_MODULE_2__/* .isRateLimit */ .a5)(response))
        throw thrown;
    response.headers["retry-after"] = String((0,_api_error__WEBPACK_IMPORTED_MODULE_2__/* .secondsToWait */ .U2)(response, triesOf(options.request).count) || 0.001);
    throw Object.assign(thrown, { status: 429, message: "secondary rate limit" });
});
/**
 * In a file of its own, so that a run which calls no API never loads Octokit. It honours the runner's proxy.
 * `mayWait` is asked before each wait for a rate limit.
 */
function connect({ token, api, writeGapMs }, mayWait) {
    const silent = () => undefined;
    const onLimit = (seconds, { request }) => triesOf(request).count < _api_error__WEBPACK_IMPORTED_MODULE_2__/* .TRIES */ .Qm && mayWait(seconds);
    // The plugin's own queues are shared by the whole process.
    const [write, notifications] = [writeGapMs, 0].map((minTime) => new (bottleneck_light_js__WEBPACK_IMPORTED_MODULE_1___default().Group)({ maxConcurrent: 1, minTime }));
    return (0,_actions_github__WEBPACK_IMPORTED_MODULE_0__/* .getOctokit */ .Q)(token, {
        baseUrl: api,
        userAgent: "agloom-transpile-action",
        log: { debug: silent, info: silent, warn: silent, error: silent },
        retry: { retries: _api_error__WEBPACK_IMPORTED_MODULE_2__/* .TRIES */ .Qm - 1, doNotRetry: Array.from({ length: 100 }, (_, index) => 400 + index) },
        throttle: { onRateLimit: onLimit, onSecondaryRateLimit: onLimit, write, notifications },
    }, eachTry, nameRateLimits, _octokit_plugin_retry__WEBPACK_IMPORTED_MODULE_3__/* .retry */ .L, _octokit_plugin_throttling__WEBPACK_IMPORTED_MODULE_4__/* .throttling */ .A);
}


/***/ })

};
;