FROM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -buildvcs=false -ldflags "-s -w" -o /out/ ./cmd/linksonde

# GitLab runs a job's script in the image, and so needs a shell. Chromium, for --render, is left out.
FROM alpine:3.22
COPY --from=build /out/linksonde /usr/local/bin/
WORKDIR /site
ENTRYPOINT ["linksonde"]
