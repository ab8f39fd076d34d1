"""Follows every link of one site, and never leaves its origin."""

from collections.abc import Iterator

import scrapy
from scrapy.http import HtmlResponse, Response


class Site(scrapy.Spider):
    name = "site"
    custom_settings = {"LOG_LEVEL": "ERROR", "TELNETCONSOLE_ENABLED": False, "REDIRECT_ENABLED": False,
                       "METAREFRESH_ENABLED": False, "COOKIES_ENABLED": False, "HTTPPROXY_ENABLED": False}

    def __init__(self, start: str) -> None:
        super().__init__()
        self.start_urls = [start]
        self.origin = start.rpartition("/")[0] + "/"
        self.seen = {start}

    def parse(self, response: Response) -> Iterator[scrapy.Request]:
        if not isinstance(response, HtmlResponse):
            return
        for href in dict.fromkeys(href.partition("#")[0] for href in response.xpath("//a/@href").getall()):
            url = response.urljoin(href)
            if url.startswith(self.origin) and url not in self.seen:
                self.seen.add(url)
                yield scrapy.Request(url, dont_filter=True)
