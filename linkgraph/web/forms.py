"""What a request sends, within a limit."""

from urllib.parse import parse_qs

from fastapi import HTTPException, Request

FORM = "application/x-www-form-urlencoded"
_MOST_BYTES = 2**20


async def body_of(request: Request) -> str:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _MOST_BYTES:
            raise HTTPException(413, f"A request may hold {_MOST_BYTES:,} bytes.")
    try:
        return body.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise HTTPException(400, "The request is not UTF-8.") from error


async def fields_of(request: Request) -> dict[str, list[str]]:
    """Those of the address, and of a form."""
    try:
        both = f"{request.scope['query_string'].decode()}&{await body_of(request)}"
        return parse_qs(both, keep_blank_values=True, errors="strict")
    except UnicodeDecodeError as error:
        raise HTTPException(400, "The request is not UTF-8.") from error
