"""Addresses of sources: which file a shared link stands for, and how it may be shown."""

import re
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

_SECRET = re.compile(r"(?i)token|key|secret|sig|auth|pass|view_only|credential")


def is_url(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


def shown(location: str) -> str:
    """The location without any password or token that was written into it."""
    if not is_url(location):
        return location
    location = re.sub(r"^(\w+://)[^/]*@", r"\1", location)
    return re.sub(
        r"([?&])([^=&#]*)=[^&#]*", lambda m: f"{m[1]}{m[2]}=…" if _SECRET.search(m[2]) else m[0], location
    )


def file_name(url: str) -> str:
    """A name that is safe to store the download under."""
    path = re.sub(r"[?#].*", "", url).split("/")[3:]
    names = [
        unquote(part)
        for part in path
        if part not in ("", "edit", "export", "download", "content", "pub", "pubhtml")
    ]
    return re.sub(r"[^\w. -]+", "-", names[-1] if names else "")[-80:].strip(". ") or "download"


def direct(url: str) -> str:
    """The address of the file itself, for a link to a page that shows it."""
    parts = urlsplit(url)
    host, query = parts.hostname or "", dict(parse_qsl(parts.query)) | dict(parse_qsl(parts.fragment))
    if host == "docs.google.com" and (
        sheet := re.fullmatch(r"(/spreadsheets/(?:u/\d+/)?d/[\w-]+)(/edit|/view|/)?", parts.path)
    ):
        # A link to one tab gives that tab; a link to the whole gives every sheet.
        wanted = {"format": "csv", "gid": query["gid"]} if "gid" in query else {"format": "xlsx"}
        return f"https://{host}{sheet[1]}/export?{urlencode(wanted)}"
    if host == "docs.google.com" and parts.path.endswith("/pubhtml"):
        return parts._replace(
            path=parts.path.removesuffix("html"), query=urlencode(query | {"output": "csv"})
        ).geturl()
    if host == "github.com" and (blob := re.fullmatch(r"(/[^/]+/[^/]+)/(?:blob|raw)(/.+)", parts.path)):
        return f"https://raw.githubusercontent.com{blob[1]}{blob[2]}"
    if "/-/blob/" in parts.path:
        return url.replace("/-/blob/", "/-/raw/", 1)
    if host == "osf.io" and (file := re.fullmatch(r"(?:/\w+/files(?:/osfstorage)?)?/(\w+)/?", parts.path)):
        return parts._replace(path=f"/download/{file[1]}/").geturl()
    if host == "zenodo.org" and "/files/" in parts.path:
        return parts._replace(query=urlencode({k: v for k, v in query.items() if k != "preview"})).geturl()
    return url
